"""From the options of Mininet's switches and links to the lines of a switch file.

Values are not judged here. The dataplane's parser does that, and its messages reach the user.
"""
import os
import re

from mininet.node import Switch

PROTOCOLS = ('pstp', 'stp', 'rstp', 'mstp', 'fabric', 'none')
SWITCH_OPTIONS = ('protocol', 'tag', 'priority', 'mac', 'hello', 'max_age', 'forward_delay', 'ageing',
                  'fast_path', 'processes', 'region', 'revision', 'msti<N>', 'msti<N>_priority')
PROCESS_MODES = ('per-switch', 'shared', 'auto')
# What Mininet itself hands to a switch's constructor.
MININET_OPTIONS = ('dpid', 'opts', 'listenPort', 'inNamespace', 'privateDirs', 'waitExited', 'isSwitch',
                   'cls', 'batch')
# Scripts written for Open vSwitch give these. A treeswitch stands alone, and `protocol` picks its tree.
OVS_OPTIONS = ('failMode', 'stp', 'datapath', 'inband', 'reconnectms')
# A link's options, and their keys in a switch file. Mininet has its own use for the name "link".
PORT_KEYS = {'vlans': 'vlans', 'native': 'native', 'cost': 'cost', 'priority': 'priority', 'edge': 'edge',
             'link_type': 'link', 'bpdu_guard': 'bpdu-guard'}
INSTANCE_PORT_KEY = re.compile(r'msti\d+[-_](cost|priority)')


class TreeswitchError(Exception):
    """A failure whose message names the cause and the cure."""


def switch_options(name, words, params):
    """The options that are ours, with their defaults. Refuses any that is neither ours nor Mininet's."""
    given = {key.replace('-', '_'): value for key, value in params.items() if not _is_foreign(key, value)}
    forms = {key: re.sub(r'^msti\d+', 'msti<N>', key) for key in given}
    unknown = [*words, *(key for key in given if forms[key] not in SWITCH_OPTIONS)]
    if unknown:
        raise TreeswitchError(f'{name}: unknown option {unknown[0]!r}. '
                              f'Write key=value, with one of {", ".join(SWITCH_OPTIONS)}')
    # The Poli tag's extension would part hosts that have random addresses, as Mininet's do.
    options = {'protocol': 'pstp', 'tag': 'dot1q', 'priority': 32768, 'processes': 'auto'}
    options.update({key: value for key, value in given.items() if value is not None})
    if options['processes'] not in PROCESS_MODES:
        raise TreeswitchError(f'{name}: processes is {options["processes"]!r}. '
                              f'Use one of {", ".join(PROCESS_MODES)}')
    protocol = str(options['protocol'])
    if protocol.lower() in PROTOCOLS:
        options['protocol'] = protocol.lower()
    elif os.path.isfile(protocol):
        options['protocol'] = os.path.abspath(protocol)
    else:
        raise TreeswitchError(f'{name}: {protocol!r} is neither a protocol nor a file. '
                              f'Use {", ".join(PROTOCOLS)} or the path of a module or a program')
    return options


def _is_foreign(key, value):
    # Any other value of `protocols` is a slip for `protocol`.
    openflow = key == 'protocols' and (value is None or str(value).startswith('OpenFlow'))
    return openflow or key in MININET_OPTIONS or key in OVS_OPTIONS


def address_from(dpid, taken):
    """A local address that ends as the dpid does. Mininet gives e1 and a1 one dpid, hence `taken`."""
    number = int(dpid, 16)
    while True:
        address = '02:' + (number % 2 ** 40).to_bytes(5, 'big').hex(':')
        if address not in taken:
            return address
        number += 2 ** 24


def bridge_line(options):
    settings = dict(options)
    del settings['processes']
    priority = word('priority', settings.pop('priority'))
    if settings['protocol'] not in PROTOCOLS:
        del settings['protocol']
    return ' '.join([priority, *(f'{key.replace("_", "-")}={word(key, settings[key])}' for key in settings)])


def port_line(intf, peer_is_ours):
    """A link between switches is a trunk, and any other is in VLAN 1, unless its options say otherwise."""
    params = {key: value for key, value in intf.params.items() if value is not None}
    settings = {PORT_KEYS[key]: word(key, value) for key, value in params.items() if key in PORT_KEYS}
    settings.update({key.replace('_', '-'): word(key, value) for key, value in params.items()
                     if INSTANCE_PORT_KEY.fullmatch(key)})
    peer = peer_of(intf)
    to_switch = peer is not None and isinstance(peer.node, Switch)
    trunk = 'vlan' not in params and (to_switch or 'vlans' in params or 'native' in params)
    if peer_is_ours:
        # Else a neighbour that is slow to start would be taken for a host.
        settings.setdefault('edge', 'no')
    elif to_switch and trunk and 'vlans' not in params:
        # Mininet's other switches pass their hosts' frames on untagged.
        settings.setdefault('native', '1')
    mode = 'T' if trunk else word('vlan', params.get('vlan', 1))
    return ' '.join([word('interface', intf.name), mode, *(f'{key}={settings[key]}' for key in settings)])


def peer_of(intf):
    """The interface at the other end of a link, or None."""
    link = intf.link
    return link and (link.intf2 if link.intf1 is intf else link.intf1)


def word(key, value):
    """A value as one word of a switch file."""
    if isinstance(value, bool):
        return 'yes' if value else 'no'
    items = value if isinstance(value, (list, tuple, set, range)) else [value]
    text = re.sub(r' *, *', ',', ','.join(map(str, items)))
    if not re.fullmatch(r'[^\s#]+', text):
        raise TreeswitchError(f'{key} is {text!r}. Give it one word, with no space or #')
    return text
