import type { Profile } from './profile.js';
import type { Survey } from './survey.js';

/** All that is known of the machine when a region is translated. */
export interface Knowledge {
  readonly survey: Survey;
  readonly profile: Profile;
  readonly access: Uint8Array;
  readonly subroutines: Uint16Array;
  readonly keepsTally: boolean;
}
