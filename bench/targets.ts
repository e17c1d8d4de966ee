// The targets that more than one part holds a figure to.

/** A run's time with the checker, over its time with --no-check. */
export const MOST_CHECKER_COST = 2.5;

/** The peak memory of a run on the default machine. */
export const MOST_MEBIBYTES = 200;

/** The geometric means of the workloads' speeds, as multiples of QEMU's. */
export const LEAST_MEAN_UNCHECKED_OVER_QEMU = 2;
export const LEAST_MEAN_CHECKED_OVER_QEMU = 1;
