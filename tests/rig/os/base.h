/* SPDX-License-Identifier: GPL-2.0 */
/* Linux's arithmetic, lists, strings, memory and log. */
#ifndef RIG_OS_BASE_H
#define RIG_OS_BASE_H

#include <limits.h>
#include <sys/types.h>

#include "common/kernel.h"

#define __init
#define __exit
#define __iomem
#define __user
#define fallthrough __attribute__((__fallthrough__))
#undef static_assert
#define static_assert(condition, ...) _Static_assert(condition, #condition)

#define IS_ENABLED(CONFIG_NAME) (!strcmp(#CONFIG_NAME, "CONFIG_64BIT") && sizeof(long) == 8)
#define PTR_IF(condition, pointer) NULL
#define READ_ONCE(variable) (variable)
#define WRITE_ONCE(variable, value) ((variable) = (value))
#define offsetofend(type, member) (offsetof(type, member) + sizeof(((type *)0)->member))

#define S64_MAX LLONG_MAX
#define USEC_PER_MSEC 1000L
#define SZ_4K 0x1000
#define SZ_16K 0x4000
#define SZ_32K 0x8000
#define PAGE_SIZE 4096UL
#define PAGE_ALIGN(size) round_up(size, PAGE_SIZE)
#define GENMASK_ULL(high, low) (~0ULL >> (63 - (high)) & ~0ULL << (low))
#define max3(a, b, c) max_t(__typeof__(a), a, (b) > (c) ? (b) : (c))
#define mult_frac(value, times, over) ((__typeof__(value))((s64)(value) * (times) / (over)))
#define DIV_ROUND_CLOSEST(dividend, divisor)            \
	({                                              \
		__auto_type _divisor = (divisor);       \
		((dividend) + _divisor / 2) / _divisor; \
	})

/* Linux's abs() takes any width, and treats an unsigned value as signed. */
#define abs(value)                                                             \
	({                                                                     \
		__auto_type _value = (value);                                  \
		__builtin_choose_expr(sizeof(_value) == 8, llabs((s64)_value), \
				      (abs)((s32)_value));                     \
	})

static inline u64 div64_u64(u64 dividend, u64 divisor)
{
	return dividend / divisor;
}

static inline u64 div_u64_rem(u64 dividend, u32 divisor, u32 *rest)
{
	*rest = dividend % divisor;
	return dividend / divisor;
}

static inline s64 div_s64_rem(s64 dividend, s32 divisor, s32 *rest)
{
	*rest = dividend % divisor;
	return dividend / divisor;
}

#define EPROBE_DEFER 517
#define MAX_ERRNO 4095

static inline void *ERR_PTR(long error)
{
	return (void *)error;
}

static inline long PTR_ERR(const void *pointer)
{
	return (long)pointer;
}

static inline bool IS_ERR(const void *pointer)
{
	return (unsigned long)pointer >= (unsigned long)-MAX_ERRNO;
}

static inline bool IS_ERR_OR_NULL(const void *pointer)
{
	return !pointer || IS_ERR(pointer);
}

static inline int PTR_ERR_OR_ZERO(const void *pointer)
{
	return IS_ERR(pointer) ? PTR_ERR(pointer) : 0;
}

#define ERR_CAST(pointer) ((void *)(pointer))

struct list_head {
	struct list_head *next, *prev;
};

static inline void INIT_LIST_HEAD(struct list_head *list)
{
	*list = (struct list_head){ list, list };
}

static inline bool list_empty(const struct list_head *list)
{
	return list->next == list;
}

static inline void list_add_tail(struct list_head *link, struct list_head *list)
{
	*link = (struct list_head){ list, list->prev };
	list->prev->next = link;
	list->prev = link;
}

static inline void list_del_init(struct list_head *link)
{
	link->prev->next = link->next;
	link->next->prev = link->prev;
	INIT_LIST_HEAD(link);
}

static inline void list_move_tail(struct list_head *link, struct list_head *list)
{
	list_del_init(link);
	list_add_tail(link, list);
}

/* The entry that holds @link at @offset, or NULL if @link is the list itself. */
static inline void *list_holder(const struct list_head *list, struct list_head *link, size_t offset)
{
	return link == list ? NULL : (char *)link - offset;
}

static inline void *list_first_holder(const struct list_head *list, size_t offset)
{
	return list_holder(list, list->next, offset);
}

#define list_del list_del_init
#define list_first_entry_or_null(list, type, member) \
	((type *)list_first_holder(list, offsetof(type, member)))
#define list_after(list, link, entry, member) \
	list_holder(list, (link)->next, offsetof(__typeof__(*(entry)), member))
#define list_for_each_entry(entry, list, member)                   \
	for (entry = list_after(list, list, entry, member); entry; \
	     entry = list_after(list, &(entry)->member, entry, member))
#define list_for_each_entry_safe(entry, after, list, member)                             \
	for (entry = list_after(list, list, entry, member);                              \
	     entry && (after = list_after(list, &(entry)->member, entry, member), true); \
	     entry = after)

ssize_t strscpy(char *to, const char *from, size_t size);
ssize_t strscpy_pad(char *to, const char *from, size_t size);
size_t str_has_prefix(const char *text, const char *prefix);
char *strim(char *text);
int match_string(const char *const *words, size_t count, const char *word);
int kstrtou32(const char *text, unsigned int base, u32 *number);
int kstrtoint(const char *text, unsigned int base, int *number);
int kstrtobool(const char *text, bool *value);
void memset16(u16 *words, u16 value, size_t count);
void bitmap_complement(unsigned long *to, const unsigned long *from, unsigned int bits);
u32 jhash(const void *bytes, u32 length, u32 seed);

struct rnd_state {
	unsigned short words[3];
};

void prandom_seed_state(struct rnd_state *state, u64 seed);
u32 prandom_u32_state(struct rnd_state *state);
u64 get_random_u64(void);

/* Memory comes from malloc(), so that the sanitizer guards each allocation. */
enum { GFP_KERNEL, GFP_NOIO, GFP_DMA, __GFP_NOFAIL, __GFP_RETRY_MAYFAIL, __GFP_ZERO };

#define kmalloc(size, flags) malloc(size)
#define kzalloc(size, flags) calloc(1, size)
#define kfree free
#define kvmalloc kmalloc
#define kvzalloc kzalloc
#define kvfree free
#define vmalloc malloc
#define vzalloc(size) calloc(1, size)
#define vfree free

#define u64_to_user_ptr(address) ((void *)(uintptr_t)(address))
#define get_user(variable, from) (copy_from_user(&(variable), from, sizeof(variable)) ? -EFAULT : 0)

/* The process that a thread works for, and whose memory these copy; 0 for the rig itself. */
extern _Thread_local pid_t user_process;

size_t copy_from_user(void *to, const void *from, size_t size);
size_t copy_to_user(void *to, const void *from, size_t size);
void *memdup_user(const void *from, size_t size);

#define CAP_SYS_ADMIN 21
#define capable(capability) true

/* Adds to the log. @prefix may be NULL. */
__printf(2, 3) void log_line(const char *prefix, const char *format, ...);
const char *log_text(void);
void log_clear(void);

#define pr_err(...) log_line(NULL, __VA_ARGS__)
#define pr_emerg pr_err

#define TRACE_EVENT(name, arguments, ...)          \
	static inline void trace_##name(arguments) \
	{                                          \
	}
#define DEFINE_EVENT(class, name, arguments, ...)  \
	static inline void trace_##name(arguments) \
	{                                          \
	}
#define DECLARE_EVENT_CLASS(...)
#define TP_PROTO(...) __VA_ARGS__

/* Each module has one of these, which modules_load() runs. */
void module_register(int (*init)(void));
void modules_load(void);

#define module_init(init)                                              \
	static void __attribute__((constructor)) register_##init(void) \
	{                                                              \
		module_register(init);                                 \
	}
#define module_exit(exit) void (*const exit##_is_never_called)(void) = exit
#define MODULE_DESCRIPTION(text)
#define MODULE_LICENSE(text)
#define MODULE_DEVICE_TABLE(bus, table)
#define THIS_MODULE NULL

#endif
