import fc from 'fast-check';

// Every run checks the same cases. Set SEED to explore others.
fc.configureGlobal({ seed: Number(process.env['SEED'] ?? 2026) });
