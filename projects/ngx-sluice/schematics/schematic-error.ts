import { SchematicsException } from '@angular-devkit/schematics';

/** Ends a schematic before it writes anything. The CLI prints the message without a stack. */
export class SchematicError extends SchematicsException {
  constructor(code: number, message: string) {
    super(`SLUICE0${code}: ${message}`);
  }
}
