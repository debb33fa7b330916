"""treeswitch for Mininet 2.3. docs/mininet.md is the manual.

Load this file with `mn --custom`, or put its folder on sys.path and import TreeSwitch from it.
"""
# mn copies every global of a custom file over its own, so this one has few, and the work is in modules.
import os
import sys


def _import_plugin():
    # mn runs a custom file with no __file__, but it does compile it under its path.
    folder = os.path.dirname(os.path.realpath(_import_plugin.__code__.co_filename))
    if folder not in sys.path:
        sys.path.append(folder)
    # Mininet runs as root, and root's __pycache__ would keep the owner from removing the package.
    was, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        import treeswitch_iperf
        import treeswitch_options
        import treeswitch_switch
    finally:
        sys.dont_write_bytecode = was
    treeswitch_iperf.mend_iperf()
    return treeswitch_switch.TreeSwitch, treeswitch_options.TreeswitchError


def _fail_after_exception():
    """mn catches an exception, cleans up and exits with 0. This makes that 1, after all other clean-up."""
    from mininet.clean import addCleanupCallback

    def check():
        if isinstance(sys.exc_info()[1], Exception):
            addCleanupCallback(lambda: sys.exit(1))
    addCleanupCallback(check)


TreeSwitch, TreeswitchError = _import_plugin()
switches = {'treeswitch': TreeSwitch}

if '__file__' not in globals():
    _fail_after_exception()
