/** The list of shortcuts. */
import { Dialog } from './dialog.js';

/** Keys are between backticks. */
const SHORTCUTS = {
  Looking: [
    ['Drag, arrows', 'Look around'],
    ['Wheel, `+` `-`', 'Zoom'],
    ['`1` to `6`, `0`', 'Turn to a face, or reset the view'],
    ['`F`', 'Turn to the selected layer'],
    ['`V`', 'Inside or flat'],
    ['`H` `G` `M` `B`', 'Horizon, grid, handles, balls'],
    ['`[` `]`', "The screen's exposure"],
    ['`P` `,` `.`', 'Play the frames, or step through them'],
    ['Click, `C`', 'Copy yaw and pitch'],
  ],
  Editing: [
    ['Arrows on a handle', 'Move it by 1°, or 10° with Shift'],
    ['`Alt` `↑` `↓`', 'Move the layer up or down'],
    ['`Ctrl` `D`, `Delete`', 'Copy or remove the layer'],
    ['`Ctrl` `Z`, `Ctrl` `Y`', 'Undo and redo'],
    ['`Ctrl` `S`, `Ctrl` `B`', 'Save, or save and build'],
  ],
} as const;

export const HelpDialog = ({ onClose }: { onClose: () => void }) => (
  <Dialog title="Shortcuts" onClose={onClose}>
    {Object.entries(SHORTCUTS).map(([heading, rows]) => (
      <>
        <h3>{heading}</h3>
        <dl>
          {rows.map(([keys, meaning]) => (
            <>
              <dt>{keys.split('`').map((part, index) => (index % 2 ? <kbd>{part}</kbd> : part))}</dt>
              <dd>{meaning}</dd>
            </>
          ))}
        </dl>
      </>
    ))}
  </Dialog>
);
