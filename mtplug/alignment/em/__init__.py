"""The alignment model, and one iteration of EM on it.

A `model` holds counts and turns them into the kernels' parameters. `iteration.iterate` has an
`executor` run the kernels on every shard, on threads or on a `cluster`, and sums the expected
counts into the next model. `saving` writes a model to a model folder and reads it back.
"""
