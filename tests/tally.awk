# Adds up "ok", "not ok" and "skip" lines and the closing lines of test runners.
# Prints "PASSED FAILED SKIPPED", and then 1 if there was any such line.
/^ok / { passed++; seen = 1 }
/^not ok / { failed++; seen = 1 }
/^skip / { skipped++; seen = 1 }
/^(unit: )?[0-9]+ (passed|failed|skipped|deselected|errors?)/ {
	seen = 1
	for (i = 2; i <= NF; i++) {
		if ($i ~ /^passed/)
			passed += $(i - 1)
		else if ($i ~ /^(failed|error)/)
			failed += $(i - 1)
		else if ($i ~ /^skipped/)
			skipped += $(i - 1)
	}
}
END { print passed + 0, failed + 0, skipped + 0, seen + 0 }
