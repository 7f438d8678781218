"""What the papers have in common. It imports no paper.

From the top down, each importing only what lies below it: `cli`, `bench`, `report`, `apply`,
`training`, `fast`, `runs`, `modelling`, `classical`, `datasets`, `io`, `signal`, and the other
loose modules.
"""
