// Compiles what real ports and the lab need: the cure for an install that had no compiler, or ran no scripts.
// As the package's install script it is given --optional, and then never fails: sim, conform, check and the
// library work without. It then also leaves raw-socket alone, whose own script may be running beside it.
import { buildAddon, buildRawSocket, report } from './native.js';

const failed = report('real ports', buildAddon());
if (!process.argv.includes('--optional') && (failed || report("the lab's pings", buildRawSocket())))
  process.exitCode = 1;
