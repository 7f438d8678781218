"""Jun, Jou, Kim, Lee and Kim (2020): random noise removed from sections by a DnCNN."""
