"""`train --like`, which is beyond the paper: model the training data after a user's shots.

`sea_floor` measures one shot, `survey` turns that and the headers into a recipe, and `shots` models
traces around the recipe's values.
"""
