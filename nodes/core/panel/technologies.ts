import { PassiveGlass } from './passive/glass';
import type { Glass } from './picture';
import type { PanelSettings } from './spec';

export const TECHNOLOGIES: Record<PanelSettings['technology'], new (settings: PanelSettings) => Glass> = {
  passive: PassiveGlass,
};
