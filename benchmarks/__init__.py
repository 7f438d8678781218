"""Speed and memory. Run each as `python -m benchmarks.NAME` on an idle machine."""

import os

os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
