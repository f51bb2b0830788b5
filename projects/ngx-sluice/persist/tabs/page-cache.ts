/** Tells when the page enters and leaves the back/forward cache. Returns what stops that. */
export function watchPageCache(entered: () => void, left: () => void): () => void {
  const onTransition = ({ type, persisted }: PageTransitionEvent): void => {
    if (persisted) (type === 'pagehide' ? entered : left)();
  };
  window.addEventListener('pagehide', onTransition);
  window.addEventListener('pageshow', onTransition);
  return () => {
    window.removeEventListener('pagehide', onTransition);
    window.removeEventListener('pageshow', onTransition);
  };
}
