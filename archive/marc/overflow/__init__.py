"""Records with more airings than ISO 2709 can hold.

Such a record keeps its first runs and its latest reruns, and gets a ``note`` of how many airings it
lacks. ``nanjing`` and ``marc21`` know where each format has its reruns, ``ranking`` says which are
the latest, and ``fitting`` finds how many fit. ``restoring`` is for when the record comes back.

``levels`` does the like for a record with too many segments, scenes and shots.
"""
