// `fabric`: one controller for all switches, which uses every link. docs/fabric.md explains it.
import { networkProtocol } from '../../runtime/network-protocol.js';
import { Fabric } from './fabric.js';

export default networkProtocol({ name: 'fabric', needs: ['rules'], create: () => new Fabric() });
