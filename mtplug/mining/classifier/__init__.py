"""The second stage of mining, which tells exact transliterations from close ones and from noise.

`model.py` takes the pairs that the mixture shortlists, and scores them again with each language's
affixes (`affixes.py`) and with n-grams of aligned characters (`higher_orders.py`). `training.py`
trains the mixture and then both of these, with or without a seed.
"""
