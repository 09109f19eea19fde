"""Schedule files in and out: XMLTV, CSV, Excel and iCalendar."""
