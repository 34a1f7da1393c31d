"""Where data is kept: in model folders, in output files, and outside memory during training.

Each component turns itself into a `folder.Part`, and `folder.py` saves and loads those with
checksums. `atomic.py` writes a file so that a failed run leaves the old one whole. For training,
`spool.py` moves a long sequence of arrays to disk, and `remote.py` keeps shards on a Dask cluster.
There, `roster.py` knows which workers can be used, and `placement.py` shares the shards among them.
"""
