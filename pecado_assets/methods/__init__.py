"""The statistics, as pure functions on arrays and frames. The stub beside this names them."""

import lazy_loader

# Lazily, so that a step that needs one module does not wait for all of SciPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
