export { trackHistory, type HistoryOptions, type StoreHistory } from './track-history';
