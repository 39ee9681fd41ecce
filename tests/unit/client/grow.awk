# Prints the public header with a new last member in each struct that may grow.
/^struct display_[a-z_]+ \{/ { may_grow = $2 != "display_rect" }
/^\};/ && may_grow { print "\tuint64_t later_member[3];"; may_grow = 0 }
{ print }
