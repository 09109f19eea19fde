"""Requests for footage, from asking to the package that an editor opens.

``access``     who may decide, and whether people may download without asking
``deciding``   sending a request, approving and refusing its shots, and withdrawing it
``rights``     what an archivist needs to know before approving a shot
``packages``   the job that delivers, and the clearing of old packages
``cutting``    one shot as a clip with handles
``names``      file names that every system accepts
``fcp_xml``    the timeline as FCP 7 XML
"""
