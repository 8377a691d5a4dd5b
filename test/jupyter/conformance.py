"""Runs jupyter_kernel_test, Jupyter's conformance suite, on our kernel. clients.test.js starts this script.

The suite checks the replies against the messaging protocol, and the samples below give the expected results. It skips
the pager and clear_output, which this kernel never uses.
"""
import unittest

import jupyter_kernel_test


class Fortran704(jupyter_kernel_test.KernelTests):
    kernel_name = "fortran704"
    language_name = "fortran"
    file_extension = ".f"

    code_stderr = "X = 1./0."
    code_generate_error = "X = A*-B"
    completion_samples = [{"text": "X = SQ", "matches": {"SQRTF"}}, {"text": "%regi", "matches": {"%registers"}}]
    complete_code_samples = ["X = 1.", "DO 5 I = 1, 2\n5 CONTINUE"]
    incomplete_code_samples = ["X = (1. +", "DO 5 I = 1, 2"]
    invalid_code_samples = ["X = A*-B"]
    code_execute_result = [{"code": "6*7", "result": "42"}, {"code": "SQRTF(6.25)", "result": "2.5"}]
    code_display_data = [{"code": "%registers", "mime": "text/html"}]
    code_history_pattern = "6?7"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "SQRTF"

    def test_execute_stdout(self):
        """The stock test wants small letters, which the 704's printer did not have."""
        self.flush_channels()
        reply, messages = self.execute_helper("%printer plain\nPRINT 5\n5 FORMAT (12Hhello, world)")
        self.assertEqual(reply["content"]["status"], "ok")
        self.assertEqual(messages[0]["content"], {"name": "stdout", "text": "HELLO, WORLD\n"})


class Welcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "fortran704"
    support_iopub_welcome = True


if __name__ == "__main__":
    unittest.main(verbosity=2)
