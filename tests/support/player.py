"""The process behind `support.emulator`: it plays samples into a pseudo-terminal in real time.

It takes its plan and then commands as JSON lines on standard input, answers each with its state,
and ends when that input does.
"""

import json
import os
import select
import sys
import time
import tty
from contextlib import suppress
from pathlib import Path

from support.wire import FORMS

# pyserial empties the port just after opening it.
_OPENING_S = 0.15


class Player:
    def __init__(self, plan):
        self.plan = plan
        self.link = Path(plan["port"])
        self.encode = FORMS[plan["form"]]
        self.master = None
        self.backlog = b""
        self.muted = False
        self.next_sample = 0
        self.started_counter = self.started_wall = None
        self.plug()

    def plug(self):
        self.master, terminal = os.openpty()
        tty.setraw(terminal)
        os.set_blocking(self.master, False)
        name = os.ttyname(terminal)
        os.close(terminal)
        self.link.symlink_to(name)

    def unplug(self):
        self.link.unlink()
        os.close(self.master)
        self.master, self.backlog = None, b""

    def mute(self):
        self.muted = True

    def unmute(self):
        self.muted = False

    def inject(self, text):
        self.backlog += text.encode("latin-1")

    def report(self):
        """Does nothing, since every command is answered with the state."""

    def is_open(self):
        if self.master is None:
            return False
        hang_up = select.poll()
        hang_up.register(self.master, select.POLLHUP)
        return not hang_up.poll(0)

    def play(self):
        if self.started_counter is None:
            if not self.is_open():
                return
            self.started_counter = time.perf_counter() + _OPENING_S
            self.started_wall = time.time() + _OPENING_S
            self.backlog = self.plan["preamble"].encode("latin-1") + self.backlog
        elapsed_s = time.perf_counter() - self.started_counter
        if elapsed_s < 0:
            return
        samples, rate_hz = self.plan["samples"], self.plan["rate_hz"]
        due = int(elapsed_s * rate_hz) + 1
        due = due if self.plan["loop"] else min(due, len(samples))
        numbers, self.next_sample = range(self.next_sample, due), due
        if not self.is_open():
            return
        if not self.muted:
            for n in numbers:
                self.backlog += self.encode(samples[n % len(samples)], n / rate_hz, n)
        with suppress(OSError):
            self.backlog = self.backlog[os.write(self.master, self.backlog) :]

    def answer(self):
        state = ("started_counter", "started_wall", "next_sample")
        print(json.dumps({name: getattr(self, name) for name in state}), flush=True)


def main():
    player = Player(json.loads(sys.stdin.readline()))
    player.answer()
    burst_s = player.plan["burst_s"]
    while True:
        if select.select([sys.stdin], [], [], burst_s - time.perf_counter() % burst_s)[0]:
            if not (line := sys.stdin.readline()):
                return
            command, *arguments = json.loads(line)
            player.play()
            getattr(player, command)(*arguments)
            player.answer()
        player.play()


if __name__ == "__main__":
    main()
