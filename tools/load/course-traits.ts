// What the tools know of each course's programs and real kernel. How it behaves here is in kernel/courses.

interface CourseTraits {
  /** Matches names that only a program for this course would use. */
  readonly telltale: RegExp;
  /** Those of PAGING_CALLS that its real kernel has. */
  readonly pagingCalls: readonly string[];
  /** Whether its printf knows `%ld`. */
  readonly printsLongs?: boolean;
}

/** Every profile has these calls, and stock Xinu has none. */
export const PAGING_CALLS: readonly string[] = ["vcreate", "vgetmem", "vfreemem", "srpolicy", "get_faults"];

/** Telltales are tried in this order. NFRAMES is in two of the courses, so it comes last. */
export const COURSE_TRAITS: Readonly<Record<string, CourseTraits>> = {
  csc501: {
    telltale: /include\s*[<"]proc\.h|\b(xmmap|get_bs|release_bs|grpolicy|enable_pr_debug|STATWORD)\b/,
    pagingCalls: ["vcreate", "vgetmem", "vfreemem", "srpolicy"],
    printsLongs: true,
  },
  ece565: {
    telltale:
      /\b(vmalloc|vfree|free_ffs_pages|used_ffs_frames|allocated_virtual_pages|MAX_FFS_SIZE|XINU_PAGES)\b/,
    pagingCalls: ["vcreate"],
  },
  cs503: {
    telltale:
      /\b(psinit|allocate_bs|hook_pfault|hook_pswap_out|myglobalclock|page_policy_test|frame_md|NFRAMES)\b/,
    pagingCalls: PAGING_CALLS,
  },
};
