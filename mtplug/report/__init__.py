"""HTML views: each is one file that loads nothing and runs no script."""
