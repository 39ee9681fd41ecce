# Adds up "ok" and "not ok" lines and the closing lines of test runners. Prints "PASSED FAILED".
/^ok / { passed++ }
/^not ok / { failed++ }
/^(unit: )?[0-9]+ (passed|failed|errors?)/ {
	for (i = 2; i <= NF; i++) {
		if ($i ~ /^passed/)
			passed += $(i - 1)
		else if ($i ~ /^(failed|error)/)
			failed += $(i - 1)
	}
}
END { print passed + 0, failed + 0 }
