/* The signal that ends a waiting system call with EINTR, and does nothing else. */
#pragma once

/* Its number. The first call installs the handler. Workers block every other signal. */
int interrupt_signal(void);
