// The web view, over a real lab or over a simulated run.
export { serveLab } from './live.js';
export { serveSimulation } from './replay.js';
