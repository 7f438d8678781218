"""The experiment `field`, which is beyond the paper: the DnCNN, trained blind for any survey."""
