"""The one way in which airings are written, whoever changes them and however many.

=============  =====================================================================
``changes``    Storing changes, with one revision of each record. Start here.
``following``  Keeping a program's airings in line when the program changes
``states``     An airing as JSON, by which an undo compares and restores it
``traces``     What has changed or gone since a time, for the traffic system
=============  =====================================================================
"""
