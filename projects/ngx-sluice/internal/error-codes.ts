// docs/errors.md gives the cause and the remedy of each. `remote` raises them, and `kindOf` knows them.
export const ANSWER_IS_PAGE = 94;
export const BROKEN_ANSWER = 95;
