"""The experiment `varied`, which is beyond the paper: a deeper U-net, on varied traces."""
