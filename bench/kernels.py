"""Times kernels with Jupyter's own client. Takes {name: [cell, result]} and a number of runs, and prints JSON."""
import json
import statistics
import subprocess
import sys
import time

import psutil
import zmq
from jupyter_client import KernelManager

# tslab stops answering after about 100.
CELLS = 60


def memory(manager):
    """In MB. A kernel's own memory leaves out the pages of its program, which all kernels of a class share."""
    time.sleep(1)
    process = psutil.Process(manager.provisioner.pid)
    parts = [each.memory_info() for each in [process, *process.children(recursive=True)]]
    rss = sum(part.rss for part in parts)
    return {"rss": rss / 2**20, "own": (rss - sum(getattr(part, "shared", 0) for part in parts)) / 2**20}


def measure(name, cell, result):
    manager = KernelManager(kernel_name=name)
    start = time.perf_counter()
    manager.start_kernel(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    client = manager.client()
    # The default of 100 ms would round each launch up to a multiple of that.
    client.context.setsockopt(zmq.RECONNECT_IVL, 5)
    client.start_channels()
    try:
        assert client.kernel_info(reply=True, timeout=60)["content"]["language_info"]
        launch = time.perf_counter() - start
        client.wait_for_ready(timeout=60)
        fresh = memory(manager)
        trips = []
        for _ in range(CELLS):
            shown = []
            start = time.perf_counter()
            reply = client.execute_interactive(cell, timeout=60, output_hook=shown.append)
            trips.append(time.perf_counter() - start)
            outputs = [each["content"] for each in shown if each["msg_type"] in ("stream", "execute_result")]
            assert reply["content"]["status"] == "ok" and result in json.dumps(outputs), shown
        used = memory(manager)
        trip = statistics.median(trips)
        return {"launch": launch * 1000, "trip": trip * 1000, "fresh": fresh["rss"], "used": used["rss"], "own": used["own"]}
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


kernels = json.loads(sys.argv[1])
print(json.dumps([{name: measure(name, *work) for name, work in kernels.items()} for _ in range(int(sys.argv[2]))]))
