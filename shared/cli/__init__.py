"""The scripts' flags and what they carry out, written once for all papers."""
