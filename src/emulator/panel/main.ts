// The control panel's entry point. `state/` follows the host, `shell/` is the frame, `cards/` has a page and its rows,
// `editors/` a control for each type, and `tools/` and `console/` the column beside the pages.
import { Card } from './cards/card.js';
import { CustomView } from './cards/custom-view.js';
import { Plot } from './cards/plot.js';
import { PropertyRow } from './cards/property-row.js';
import { SlotRow } from './cards/slot-row.js';
import { ScriptConsole } from './console/script-console.js';
import { Editor } from './editors/editor.js';
import { Panel } from './shell/panel.js';
import { LogView } from './tools/log-view.js';

const ELEMENTS = {
  'q-editor': Editor,
  'q-plot': Plot,
  'q-property': PropertyRow,
  'q-slot': SlotRow,
  'q-view': CustomView,
  'q-card': Card,
  'q-log': LogView,
  'q-console': ScriptConsole,
  'q-panel': Panel,
};

for (const [name, Element] of Object.entries(ELEMENTS)) customElements.define(name, Element);
