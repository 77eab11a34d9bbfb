// Runs in the panel. It is given an element to draw in, and a replica of the page's script interface.
import { observe } from 'qmeta';
import type { Remote } from 'qmeta/rpc';
import type { TrafficLight } from './index.js';

const LAMPS = [
  { name: 'Red', phase: 0, colour: '#f2555a' },
  { name: 'Amber', phase: 2, colour: '#ffb224' },
  { name: 'Green', phase: 1, colour: '#3dd68c' },
];

export default function draw(element: HTMLElement, light: Remote<TrafficLight>): () => void {
  const housing = element.appendChild(document.createElement('div'));
  housing.style.cssText =
    'display: flex; gap: 12px; width: fit-content; margin: auto; padding: 12px; border-radius: 36px; background: #23272f';
  const buttons = LAMPS.map(({ name, phase, colour }) => {
    const button = housing.appendChild(document.createElement('button'));
    button.style.cssText = `width: 48px; height: 48px; border: 0; border-radius: 50%; cursor: pointer; background: ${colour}`;
    button.ariaLabel = name;
    button.onclick = () => (light.phase = phase);
    return button;
  });
  const subscription = observe(light, 'phase').subscribe((phase) =>
    buttons.forEach((button, i) => {
      const isLit = LAMPS[i]!.phase === phase;
      button.ariaPressed = String(isLit);
      button.style.opacity = isLit ? '1' : '0.2';
    }),
  );
  return () => subscription.unsubscribe();
}
