"""The way to the Node.js processes behind the switches."""
import json
import os
import shutil
import subprocess
import threading

from treeswitch_options import TreeswitchError

DIST = os.path.realpath(os.path.join(os.path.dirname(__file__), '..', '..', 'dist'))
COMMAND = 'cli/main.js'
STOP_TIMEOUT_S = 10


def node_command(script, *args):
    node = shutil.which(os.environ.get('TREESWITCH_NODE') or 'node')
    if not node:
        raise TreeswitchError('node is not on PATH, which sudo resets. Set TREESWITCH_NODE to its full path')
    path = os.path.join(DIST, script)
    if not os.path.isfile(path):
        raise TreeswitchError(f'{path} is missing. Build the package, and load the plug-in from inside it')
    return [node, path, *map(str, args)]


class Manager:
    """The parent of every dataplane and controller. They end when its input does, so none outlives us."""

    def __init__(self):
        # A session of its own keeps Ctrl-C in Mininet's shell from it.
        self.child = subprocess.Popen(node_command('lab/mininet/manager.js'), stdin=subprocess.PIPE,
                                      stdout=subprocess.PIPE, encoding='utf-8', start_new_session=True)
        self.lock = threading.Lock()
        self.asked = 0

    def alive(self):
        return self.child.poll() is None

    def call(self, method, *args, on_progress=None):
        """Returns the result of one of the calls in manager.ts."""
        with self.lock:
            self.asked += 1
            if self.alive():
                question = {'id': self.asked, 'method': method, 'args': args}
                print(json.dumps(question), file=self.child.stdin, flush=True)
            for reply in map(json.loads, self.child.stdout):
                # Ctrl-C may have left the answer to an earlier call unread.
                if reply['id'] != self.asked:
                    continue
                if 'error' in reply:
                    raise TreeswitchError(reply['error'])
                if 'progress' not in reply:
                    return reply.get('value')
                if on_progress:
                    on_progress(*reply['progress'])
        raise TreeswitchError(f'the process that manages the switches ended with status {self.child.wait()}')

    def close(self):
        try:
            self.child.communicate(timeout=STOP_TIMEOUT_S)
        except subprocess.TimeoutExpired:
            self.child.kill()
            self.child.wait()
