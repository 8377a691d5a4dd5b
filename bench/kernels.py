"""Measures the start-up time, latency and memory of Jupyter kernels, using Jupyter's own client.

kernels.ts runs this script with two arguments: JSON of the form {kernel name: [cell, expected output]}, and a number of
runs. It prints a JSON list that has, for each run, the measurements of each kernel.
"""
import json
import statistics
import subprocess
import sys
import time

import psutil
import zmq
from jupyter_client import KernelManager

# How many times each kernel runs the cell. tslab stops answering after about 100.
CELL_COUNT = 60


def measure_memory(manager):
    """Returns the resident memory of a kernel and its child processes, in MB.

    "unshared" leaves out pages such as those of the executable, which all the kernels on one computer share.
    """
    time.sleep(1)
    process = psutil.Process(manager.provisioner.pid)
    parts = [each.memory_info() for each in [process, *process.children(recursive=True)]]
    rss = sum(part.rss for part in parts)
    return {"rss": rss / 2**20, "unshared": (rss - sum(getattr(part, "shared", 0) for part in parts)) / 2**20}


def measure_kernel(name, cell, expected):
    """Starts a kernel, runs the cell many times, and returns the times in ms and the memory in MB."""
    manager = KernelManager(kernel_name=name)
    start = time.perf_counter()
    manager.start_kernel(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    client = manager.client()
    # Retry the connection every 5 ms. The default of 100 ms would round each launch time up to a multiple of 100.
    client.context.setsockopt(zmq.RECONNECT_IVL, 5)
    client.start_channels()
    try:
        assert client.kernel_info(reply=True, timeout=60)["content"]["language_info"]
        launch = time.perf_counter() - start
        client.wait_for_ready(timeout=60)
        at_start = measure_memory(manager)
        round_trips = []
        for _ in range(CELL_COUNT):
            messages = []
            start = time.perf_counter()
            reply = client.execute_interactive(cell, timeout=60, output_hook=messages.append)
            round_trips.append(time.perf_counter() - start)
            outputs = [each["content"] for each in messages if each["msg_type"] in ("stream", "execute_result")]
            assert reply["content"]["status"] == "ok" and expected in json.dumps(outputs), messages
        after_cells = measure_memory(manager)
        return {
            "launch": launch * 1000,
            "roundTrip": statistics.median(round_trips) * 1000,
            "memoryAtStart": at_start["rss"],
            "memoryAfterCells": after_cells["rss"],
            "unsharedMemory": after_cells["unshared"],
        }
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


kernels = json.loads(sys.argv[1])
run_count = int(sys.argv[2])
print(json.dumps([{name: measure_kernel(name, *work) for name, work in kernels.items()} for _ in range(run_count)]))
