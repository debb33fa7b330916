"""The Node.js processes behind the switches, started so that none can outlive Mininet."""
import json
import os
import re
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor

from treeswitch_options import TreeswitchError

DIST = os.path.realpath(os.path.join(os.path.dirname(__file__), '..', '..', 'dist'))
COMMAND = 'cli/main.js'
STOP_TIMEOUT_S = 10
DIE_WITH_PARENT = ['setpriv', '--pdeathsig', 'TERM']
# The kernel sends that signal when the thread that made the child ends, and a script's own threads may
# be short-lived. This one lasts as long as the interpreter.
LAUNCHER = ThreadPoolExecutor(max_workers=1)


def node_command(script, *args):
    node = shutil.which(os.environ.get('TREESWITCH_NODE') or 'node')
    if not node:
        raise TreeswitchError('node is not on PATH, which sudo resets. Set TREESWITCH_NODE to its full path')
    path = os.path.join(DIST, script)
    if not os.path.isfile(path):
        raise TreeswitchError(f'{path} is missing. Build the package, and load the plug-in from inside it')
    return [node, path, *map(str, args)]


class Process:
    """A dataplane or a controller, in its switch's namespace. Its files have no names, so none is left."""

    def __init__(self, switch, role, args, stdin=''):
        self.title = f"{switch.name}'s {role}"
        self.log = log = switch.log
        command = DIE_WITH_PARENT + node_command(COMMAND, role, *args)
        with tempfile.TemporaryFile('w+', encoding='utf-8') as file:
            file.write(stdin)
            file.seek(0)
            self.child = LAUNCHER.submit(switch.popen, command, stdin=file, stdout=log, stderr=log).result()

    def alive(self):
        return self.child.poll() is None

    def check(self):
        """Raises if it has ended."""
        if self.alive():
            return
        status = self.child.returncode
        if status < 0:
            raise TreeswitchError(f'{self.title} was killed by signal {-status}')
        log = read_log(self.log)
        errors = re.findall(r'^treeswitch: (?:/dev/stdin:\d+: )?(.*)', log, re.MULTILINE)
        cause = errors[-1] if errors else log[-500:]
        raise TreeswitchError(f'{self.title} ended with status {status}: {cause}')


def new_log():
    return tempfile.TemporaryFile('a+b')


def read_log(log):
    return os.pread(log.fileno(), os.fstat(log.fileno()).st_size, 0).decode(errors='replace')


def stop_all(processes):
    for process in processes:
        process.child.terminate()
    for process in processes:
        try:
            process.child.wait(STOP_TIMEOUT_S)
        except subprocess.TimeoutExpired:
            process.child.kill()
            process.child.wait()


class Watcher:
    """One process that follows every switch. A `treeswitch show` for each poll would swamp the machine."""

    def __init__(self):
        # It ends when its input does. A session of its own keeps Ctrl-C in Mininet's shell from it.
        self.child = subprocess.Popen(node_command('lab/mininet/watcher.js'), stdin=subprocess.PIPE,
                                      stdout=subprocess.PIPE, encoding='utf-8', start_new_session=True)
        self.asked = 0

    def ask(self, name, switches, cables):
        """Sends a Question and returns its Answer, as watcher.ts defines them."""
        self.asked += 1
        question = {'id': self.asked, 'name': name, 'switches': switches, 'cables': cables}
        print(json.dumps(question), file=self.child.stdin, flush=True)
        for answer in map(json.loads, self.child.stdout):
            # Ctrl-C may have left the answer to an earlier question unread.
            if answer['id'] != self.asked:
                continue
            if 'error' in answer:
                raise TreeswitchError(answer['error'])
            return answer
        raise TreeswitchError(f'the process that watches the switches ended with status {self.child.wait()}')

    def close(self):
        self.child.kill()
        self.child.communicate()
