// Light or dark: the system's choice, until the user makes their own.
import { DARK, LIGHT, type Palette } from '../../draw/palette.js';
import { byId } from './dom.js';

const STORAGE_KEY = 'treeswitch-theme';

/** Returns the way to read the palette in use. `onChange` is called for every later change. */
export function setUpTheme(onChange: () => void): () => Palette {
  const system = matchMedia('(prefers-color-scheme: dark)');
  let choice = remembered();
  const isDark = (): boolean => (choice ? choice === 'dark' : system.matches);
  const palette = (): Palette => (isDark() ? DARK : LIGHT);
  const apply = (): void => {
    const { style } = document.documentElement;
    style.colorScheme = isDark() ? 'dark' : 'light';
    for (const [name, colour] of Object.entries(palette())) {
      if (typeof colour === 'string') style.setProperty(`--${name}`, colour);
    }
    byId('theme').textContent = isDark() ? 'Light theme' : 'Dark theme';
  };
  const change = (): void => {
    apply();
    onChange();
  };
  system.addEventListener('change', change);
  byId('theme').onclick = () => {
    choice = isDark() ? 'light' : 'dark';
    remembered(choice);
    change();
  };
  apply();
  return palette;
}

function remembered(choice?: string): string | null {
  try {
    if (choice) sessionStorage.setItem(STORAGE_KEY, choice);
    return sessionStorage.getItem(STORAGE_KEY);
  } catch {
    // A browser may forbid storage. The choice then lasts until a reload.
    return null;
  }
}
