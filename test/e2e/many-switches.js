// Hosts a switch for each line of input, `start NAME NAMESPACE`, in one process. `stop NAME` ends one, and after
// `break NAME` its next change throws. Each line is answered.
import { createInterface } from 'node:readline';
import { parseConfig } from '../../dist/dataplane/config/parse.js';
import { startDataplane } from '../../dist/dataplane/start.js';

const config = parseConfig('1 protocol=none tag=dot1q fast-path=off\np 1\nt T\n', 'switch.cfg');
const switches = new Map();
const broken = new Set();

const COMMANDS = {
  async start(name, netns) {
    const write = () => {
      if (broken.delete(name)) throw new Error('its log broke');
    };
    const log = { debug: write, info: write, warn: write, error: write };
    const onFault = (error) => console.log(`${name} failed: ${error.message}`);
    switches.set(name, await startDataplane({ name, config, log, netns, ringBudgetBytes: 0, onFault }));
  },
  stop: (name) => switches.get(name).stop(),
  break: (name) => broken.add(name),
};

for await (const line of createInterface(process.stdin)) {
  const [command, ...words] = line.split(' ');
  try {
    await COMMANDS[command](...words);
    console.log('done');
  } catch (error) {
    console.log(`done: ${error.message}`);
  }
}
