"""Write a treeswitch controller in Python: subclass Controller, and pass the class to run().

This file needs only Python 3.8. treeswitch puts it on the path of each program that it starts.
"""
import functools
import json
import os
import re
import struct
import sys
import traceback
from types import SimpleNamespace
from typing import NamedTuple

BRIDGE_GROUP = '01:80:c2:00:00:00'
BROADCAST = 'ff:ff:ff:ff:ff:ff'
# The cost of a port whose `cost` is 0.
DEFAULT_COST = 19


class Controller:
    """One switch's controller. Read no clock, and keep all state in self: one process serves many switches.

    self.bridge, self.ports (by number) and self.now_ms are up to date in every method. Their fields are those
    of the line protocol, in snake case. An event of any type calls on_<type> with its fields, then update().
    """

    def on_snapshot(self, snapshot):
        """The first event."""

    def on_frame(self, port, frame):
        """A bridge's frame has arrived on the port of this number."""

    def on_port(self, port):
        """A port's link or settings have changed. One that has just come up is blocking."""

    def on_bridge(self, bridge):
        """The bridge's priority has changed."""

    def on_tick(self):
        """The time given to wake_at() has come."""

    def update(self):
        """Follows every event."""

    def wake_at(self, time_ms):
        """Asks for one tick, at a time such as self.now_ms + 1000. It replaces the last; None is never."""
        self._deadline_ms = time_ms

    def send(self, port, frame):
        self.command('send', port=port, frame=frame)

    def flush(self, port, idle_ms=None):
        """Forgets the addresses learned on a port, or only those that have been silent for so long."""
        self.command('flush', port=port, idle_ms=idle_ms)

    def set_state(self, port, state):
        """blocking, listening, learning or forwarding. Like the other setters, it skips a repeat."""
        self._set('state', port, port=port, state=state)

    def set_role(self, port, role, reason=''):
        """Publishes root, designated, alternate, backup or disabled."""
        self._set('role', port, port=port, role=role, reason=reason)

    def set_root(self, root_id, root_path_cost, root_port):
        """Publishes the root. The root itself has the root port 0."""
        self._set('root', None, root_id=root_id, root_path_cost=root_path_cost, root_port=root_port)

    def command(self, kind, **fields):
        """Any command of the line protocol."""
        self._commands.append({'type': kind, **_to_json(fields)})

    def handle(self, event, now_ms):
        """Takes an event and returns a step, both as the line protocol has them. Tests can call this."""
        kind = event['type']
        fields = {_snake(key): _from_json(key, value) for key, value in event.items() if key != 'type'}
        self.now_ms, self._commands = now_ms, []
        if kind == 'snapshot':
            self.bridge = fields['snapshot'].bridge
            self.ports = {port.number: port for port in fields['snapshot'].ports}
            self._told, self._deadline_ms = {}, None
        elif kind == 'bridge':
            self.bridge = fields['bridge']
        elif kind == 'port':
            self.ports[fields['port'].number] = fields['port']
            # A change of link undoes what the port was told.
            self._told.pop(fields['port'].number, None)
        elif kind == 'tick':
            self._deadline_ms = None
        handler = getattr(self, 'on_' + kind.replace('-', '_'), None)
        if handler:
            handler(**fields)
        self.update()
        return {'commands': self._commands, 'deadlineMs': self._deadline_ms}

    def _set(self, kind, subject, **fields):
        told = self._told.setdefault(subject, {})
        if told.get(kind) != fields:
            told[kind] = fields
            self.command(kind, **fields)


def run(controller_class):
    """Serves the line protocol until the input ends. print() goes to the log meanwhile."""
    if sys.stdin.isatty():
        sys.exit(f'treeswitch starts this program. Try: treeswitch sim ring:3 --protocol {sys.argv[0]}')
    answers = os.fdopen(os.dup(1), 'w')
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    controllers = {}
    for line in sys.stdin:
        request = json.loads(line)
        try:
            answer = json.dumps(_step(controllers, controller_class, request), allow_nan=False)
        except Exception as error:
            traceback.print_exc()
            answer = json.dumps({'error': _describe(error)})
        answers.write(answer + '\n')
        answers.flush()


def _step(controllers, controller_class, request):
    key, event = request['id'], request['event']
    if event['type'] == 'end':
        controllers.pop(key, None)
        return {'commands': []}
    if event['type'] == 'snapshot':
        controllers[key] = controller_class()
    return controllers[key].handle(event, request['nowMs'])


def _describe(error):
    """The exception, and the last line of the author's own code that led to it."""
    not_theirs = (__file__, os.path.dirname(os.__file__), '<')
    stack = traceback.extract_tb(error.__traceback__)
    frames = [at for at in stack if not at.filename.startswith(not_theirs)]
    site = f' (at {frames[-1].filename}:{frames[-1].lineno})' if frames else ''
    return f'{type(error).__name__}: {error}{site}'


@functools.lru_cache(maxsize=None)
def _snake(name):
    return 'in_' if name == 'in' else re.sub('[A-Z]', lambda match: '_' + match[0].lower(), name)


@functools.lru_cache(maxsize=None)
def _camel(name):
    return re.sub('_(.?)', lambda match: match[1].upper(), name)


def _from_json(key, value):
    if isinstance(value, dict):
        return SimpleNamespace(**{_snake(name): _from_json(name, item) for name, item in value.items()})
    if isinstance(value, list):
        return [_from_json(key, item) for item in value]
    return bytes.fromhex(value) if key == 'frame' else value


def _to_json(value):
    if isinstance(value, dict):
        return {_camel(name): _to_json(item) for name, item in value.items()}
    return value.hex() if isinstance(value, (bytes, bytearray)) else value


class Vector(NamedTuple):
    """What a designated port says of itself. The better of two is the lesser, by `<`."""
    root_id: str
    root_path_cost: int
    bridge_id: str
    port_id: int


class Bpdu(NamedTuple):
    """An IEEE Configuration BPDU, or with `rapid` an RST BPDU. `flags` is the byte of 802.1D-2004 9.3."""
    vector: Vector
    message_age_s: float = 0
    max_age_s: float = 20
    hello_s: float = 2
    forward_delay_s: float = 15
    flags: int = 0
    rapid: bool = False


class Tcn(NamedTuple):
    """An IEEE Topology Change Notification."""
    kind: str = 'tcn'


class Ppdu(NamedTuple):
    """PSTP's spanning-tree message."""
    vector: Vector
    sequence: int = 0


class Hpdu(NamedTuple):
    """PSTP's hello."""
    kind: str = 'hpdu'


_LLC = b'\x42\x42\x03'
# Each starts with the protocol, the version and the type. Times are in 256ths of a second.
_TCN = b'\x00\x00\x00\x80'
_BPDU = struct.Struct('!HBBB22s4H')
_PPDU = struct.Struct('!HBBIB22s4H')
_VECTOR = struct.Struct('!8sI8sH')
_PPDU_TIMES = (0, 40 * 256, 2 * 256, 4 * 256)
_MIN_FRAME_BYTES = 60


def ethernet(destination, source, ether_type, payload):
    """A frame of your own format. Bridges hear those to BRIDGE_GROUP, and find the payload at frame[14:]."""
    return bytes.fromhex((destination + source).replace(':', '')) + struct.pack('!H', ether_type) + payload


def encode(source, message):
    """The frame for a Bpdu, Tcn, Ppdu or Hpdu, from an address such as self.bridge.address."""
    if isinstance(message, Hpdu):
        return ethernet(BROADCAST, source, 0x0800, b'\xff')
    if isinstance(message, Ppdu):
        vector = _pack_vector(message.vector)
        return _llc_frame(source, _PPDU.pack(2, 0, 0x80, message.sequence, 0, vector, *_PPDU_TIMES))
    if isinstance(message, Tcn):
        body = _TCN
    else:
        version = kind = 2 if message.rapid else 0
        times = (message.message_age_s, message.max_age_s, message.hello_s, message.forward_delay_s)
        body = _BPDU.pack(0, version, kind, message.flags, _pack_vector(message.vector),
                          *(min(round(seconds * 256), 0xffff) for seconds in times))
        body += b'\0' if message.rapid else b''
    return _llc_frame(source, body).ljust(_MIN_FRAME_BYTES, b'\0')


def decode(frame):
    """The Bpdu, Tcn, Ppdu or Hpdu in a frame, or None."""
    tagged = frame[12:14] in (b'\x81\x00', b'\x82\x00', b'\x88\xa8')
    rest = frame[16:] if tagged else frame[12:]
    if frame[:6] == b'\xff' * 6 and rest[:3] == b'\x08\x00\xff':
        return Hpdu()
    in_vlan = tagged and int.from_bytes(frame[14:16], 'big') & 0xfff
    if frame[:6].hex(':') != BRIDGE_GROUP or in_vlan or rest[2:5] != _LLC or len(rest) < 9:
        return None
    body = rest[5:]
    protocol, _, kind = struct.unpack_from('!HBB', body)
    if (protocol, kind) == (2, 0x80) and len(body) >= _PPDU.size:
        _, _, _, sequence, _, vector, *_ = _PPDU.unpack_from(body)
        return Ppdu(_unpack_vector(vector), sequence)
    length = min(len(body), int.from_bytes(rest[:2], 'big') - len(_LLC))
    needed = {0x80: len(_TCN), 0: _BPDU.size, 2: _BPDU.size + 1}.get(kind)
    if protocol != 0 or needed is None or length < needed:
        return None
    if kind == 0x80:
        return Tcn()
    _, _, _, flags, vector, *times = _BPDU.unpack_from(body)
    return Bpdu(_unpack_vector(vector), *(time / 256 for time in times), flags, rapid=kind == 2)


def _llc_frame(source, body):
    return ethernet(BRIDGE_GROUP, source, len(_LLC) + len(body), _LLC + body)


def _pack_vector(vector):
    root, cost, bridge, port = vector
    root, bridge = bytes.fromhex(root.replace('.', '')), bytes.fromhex(bridge.replace('.', ''))
    return _VECTOR.pack(root, min(cost, 0xffffffff), bridge, port)


def _unpack_vector(data):
    root, cost, bridge, port = _VECTOR.unpack(data)
    return Vector(f'{root[:2].hex()}.{root[2:].hex()}', cost, f'{bridge[:2].hex()}.{bridge[2:].hex()}', port)
