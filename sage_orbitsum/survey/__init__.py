"""
Families of models, the census and its store.

Importing this folder does not start Sage: only the worker processes of a census need it.
"""
