# The fenced blocks of a page in one `language`, without their fences.
$0 == "```" language { inside = 1; next }
/^```/ { inside = 0 }
inside
