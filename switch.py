#!/usr/bin/env python3
"""`treeswitch run`, as the course's harness starts a switch: python3 switch.py <id> <interfaces...>"""
import os
import shutil
import sys

MAIN = os.path.join(os.path.dirname(os.path.realpath(__file__)), 'dist', 'cli', 'main.js')

if len(sys.argv) < 2:
    sys.exit('usage: python3 switch.py <id> [interfaces...]')
# A copy of this file in another folder finds treeswitch on the path.
command = ['node', MAIN] if os.path.exists(MAIN) else ['treeswitch']
if not shutil.which(command[0]):
    sys.exit(f'switch.py: {command[0]} is not on the PATH. Install Node, and run make build in the checkout')
# It takes this process's place, so that the harness's signals reach it.
os.execvp(command[0], [*command, 'run', *sys.argv[1:]])
