"""Tests the kernel under `jupyter console`, by typing at it through a terminal. clients.test.js starts this script.

Each `expect` gives the text that must appear next.
"""
import os

import pexpect

console = pexpect.spawn(
    "jupyter console --kernel fortran704 --simple-prompt", encoding="utf-8", timeout=120, env={**os.environ, "TERM": "dumb"}
)
console.expect(r"In \[1\]")
console.sendline("X = SQRTF(6.25)")
console.expect(r"In \[2\]")
console.sendline("PRINT 1, X")
console.expect(r"\+2\.50000")
console.expect(r"In \[3\]")
console.sendline("5 GO TO 5")
console.expect("Running at")
console.sendintr()
console.expect(r"Interrupted at .* instructions")
console.expect(r"In \[4\]")
console.sendeof()
console.expect("exit")
console.sendline("y")
console.expect(pexpect.EOF)
