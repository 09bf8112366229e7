"""Queues a run on `hil serve`, follows it, and prints its rates. Needs only the standard library.

    python3 client.py [http://127.0.0.1:8470]
"""
import json
import os
import sys
import urllib.request

BASE = (sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8470").rstrip("/")
HEADERS = {"Content-Type": "application/json"}
if "HIL_TOKEN" in os.environ:
    HEADERS["Authorization"] = "Bearer " + os.environ["HIL_TOKEN"]
# The bench is on this network, so a web proxy has no part in reaching it.
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def call(path, body=None):
    data = None if body is None else json.dumps(body).encode()
    return OPENER.open(urllib.request.Request(f"{BASE}/api/{path}", data, HEADERS), timeout=30)


def wait_for(job_id):
    with call("events") as events:
        for line in events:
            if line.startswith(b"data: "):
                for job in json.loads(line[6:])["jobs"]:
                    if job["id"] == job_id and job["status"] in ("completed", "cancelled", "failed"):
                        return job
    sys.exit("The service stopped.")


queued = json.load(call("jobs", {"kind": "run", "name": "from Python", "patterns": "joint"}))
job = wait_for(queued["id"])
if job["status"] != "completed":
    sys.exit(job["message"] or job["status"])
for point in json.load(call(f"runs/{job['run_id']}/rates")):
    print(f"{point['time']:.2f} s: weakest UAV {point['measured_min']} bit/s/Hz")
