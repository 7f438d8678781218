"""The `seisrepro` command, which is the one place that names the five papers."""
