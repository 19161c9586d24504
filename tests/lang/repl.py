#!/usr/bin/env python3
"""Tests `midden repl` on a pseudo-terminal and on a pipe. Usage: repl.py MIDDEN"""
import fcntl
import os
import pty
import re
import select
import signal
import struct
import subprocess
import sys
import tempfile
import termios
import unittest

from run import list_collectors

MIDDEN = os.path.abspath(sys.argv.pop(1))
PATIENCE = 60
UP, LEFT, CONTROL_C, CONTROL_D = "\x1b[A", "\x1b[D", "\x03", "\x04"


class Terminal:
    def __init__(self, home, *arguments):
        self.unread = ""
        self.pid, self.descriptor = pty.fork()
        if self.pid == 0:
            os.execve(MIDDEN, [MIDDEN, *arguments], {"HOME": home, "TERM": "xterm", "LC_ALL": "C"})
        fcntl.ioctl(self.descriptor, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        self.await_prompt()

    def expect(self, pattern):
        while not (found := re.search(pattern, self.unread)):
            if not select.select([self.descriptor], [], [], PATIENCE)[0]:
                raise AssertionError(f"no {pattern!r} in {self.unread!r}")
            self.unread += os.read(self.descriptor, 65536).decode(errors="replace").replace("\r", "")
        self.unread = self.unread[found.end():]

    def await_editing(self):
        """The prompt shows a moment before the terminal stops handling keys itself."""
        for _ in range(PATIENCE * 100):
            if not termios.tcgetattr(self.descriptor)[3] & termios.ICANON:
                return
            select.select([], [], [], 0.01)

    def await_prompt(self):
        self.expect(r"(?m)^> ")
        self.await_editing()

    def type(self, keys):
        os.write(self.descriptor, keys.encode())

    def answer(self, keys, pattern):
        self.type(keys)
        self.expect(pattern)
        self.await_prompt()

    def exit_code(self):
        code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        self.pid = None
        return code

    def close(self):
        if self.pid:
            os.kill(self.pid, signal.SIGKILL)
            self.exit_code()
        os.close(self.descriptor)


class OnTerminal(unittest.TestCase):
    def setUp(self):
        home = tempfile.TemporaryDirectory()
        self.addCleanup(home.cleanup)
        self.home = home.name

    def start(self, *arguments):
        terminal = Terminal(self.home, *arguments)
        self.addCleanup(terminal.close)
        return terminal

    def test_bare_command_edits_lines_and_ends_with_control_d(self):
        terminal = self.start()
        terminal.answer(f"(+ 1 2){LEFT}0\r", r"\n21\n")
        terminal.answer('(string-length "λ€")\r', r"\n2\n")
        terminal.answer('(display "no line end")\r', r"\nno line end\n")
        terminal.answer('(display 1) 2\r', r"\n1\n2\n")
        terminal.type(CONTROL_D)
        self.assertEqual(terminal.exit_code(), 0)

    def test_an_entry_spans_lines_and_history_outlasts_the_session(self):
        terminal = self.start("repl")
        terminal.answer('(list #\\) ; )\r")"\r\t(* 6 7))\r', r'\n\(#\\\) "\)" 42\)\n')
        terminal.type("(exit 5)\r")
        self.assertEqual(terminal.exit_code(), 5)
        self.start("repl").answer(f"{UP}{UP}\r", r" 42\)\n")

    def test_completion(self):
        terminal = self.start("repl")
        terminal.answer("(define my-long-name 41)\r", "41")
        terminal.answer("(exact-integer-s\t (- my-lo\t 5))\r", r"\n6\n0\n")
        terminal.type("(string-fo\t")
        terminal.expect(r"string-foldcase +string-for-each")
        terminal.answer('l\t "AB")\r', '\n"ab"\n')

    def test_control_c_stops_evaluation_reading_and_typing(self):
        terminal = self.start("repl")
        terminal.answer("(define kept 9)\r", "9")
        for endless in ("(let loop () (guard (e (#t 0)) (do () (#f))) (loop))", "(read)"):
            terminal.type(f"(begin (display (* 2 61)) (newline) {endless})\r")
            terminal.expect(r"122\n")
            self.interrupt_until(terminal, "interrupted")
        terminal.type("(set! kept\r")
        terminal.expect(r"\n  ")
        terminal.await_editing()
        self.interrupt_until(terminal, r"\n(?=> )")
        terminal.answer("(* kept kept)\r", r"\n81\n")

    def interrupt_until(self, terminal, pattern):
        """A signal that comes just before a blocking read does not end it, so wait for the read."""
        select.select([], [], [], 0.2)
        terminal.answer(CONTROL_C, pattern)


class OnPipe(unittest.TestCase):
    def converse(self, text, *flags):
        done = subprocess.run([MIDDEN, "repl", *flags], input=text, capture_output=True, text=True,
                              timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout, done.stderr

    def test_survives_errors_under_every_collector(self):
        text = """(define kept (list 1 2))
                  (car 5) )
                  (with-output-to-string (lambda () (car 5)))
                  (define (down) (+ 1 (down))) (down)
                  (let grow ((items '())) (grow (cons 0 items)))
                  (display (length kept))
                  (unfinished"""
        for collector in list_collectors(MIDDEN):
            with self.subTest(collector):
                output, errors = self.converse(text, f"--gc={collector}", "--heap=1M", "--stack=1M")
                self.assertEqual(output, "2")
                self.assertRegex(errors, r"(?s)expected a pair.*stack overflow.*out of memory.*\(unfinished")

    def test_shares_its_input_with_the_program(self):
        self.assertEqual(self.converse("(read-line)\ndata line\n1 (+ 1\n1) #|\n|# 3"),
                         ('"data line"\n1\n2\n3\n', ""))


if __name__ == "__main__":
    unittest.main()
