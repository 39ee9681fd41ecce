#include "client/lib/ring.h"
#include "tests/support/test_main.h"

#define ANY UINT32_MAX

static struct ring_control control;
static struct ring_producer producer;

static void begin(void)
{
	control = (struct ring_control){ 0 };
	producer = (struct ring_producer){ &control, 3 };
}

static int produce(void)
{
	int slot = ring_acquire(&producer, ANY);

	ck_assert(slot < 0 || ring_submit(&producer, slot, 0));
	return slot;
}

START_TEST(the_oldest_unshown_frame_gives_way_even_as_the_sequence_wraps)
{
	producer.sequence = UINT32_MAX - 4;
	for (int slot = 0; slot < 3; slot++)
		ck_assert(ring_submit(&producer, ring_acquire(&producer, 1u << slot), 0));
	for (int i = 0; i < 9; i++)
		ck_assert_int_eq(produce(), i % 3);
	ck_assert(!control.wants_slot);
}

START_TEST(neither_the_newest_frame_nor_one_being_read_gives_way)
{
	int read = produce(), held = ring_acquire(&producer, ANY);

	control.slots[read].state = RING_SLOT_READING;
	ck_assert_int_ge(produce(), 0);
	ck_assert_int_eq(produce(), -1);
	ck_assert(control.wants_slot);
	ck_assert(ring_cancel(&producer, held));
	ck_assert_int_eq(produce(), held);
}

START_TEST(with_every_frame_none_gives_way)
{
	producer.keeps_every_frame = true;
	for (int i = 0; i < 3; i++)
		ck_assert_int_ge(produce(), 0);
	ck_assert_int_eq(produce(), -1);
}

START_TEST(only_a_held_slot_can_be_handed_back)
{
	int slot = produce();

	ck_assert(!ring_submit(&producer, slot, 0));
	ck_assert(!ring_cancel(&producer, slot));
	ck_assert(!ring_submit(&producer, 3, 0));
	ck_assert(!ring_cancel(&producer, UINT32_MAX));
}

START_TEST(recovery_offers_the_last_whole_frame_again)
{
	int older = produce(), newer = produce(), spoilt = produce();

	control.slots[older].state = control.slots[newer].state = RING_SLOT_READING;
	control.slots[spoilt].state = RING_SLOT_FREE;
	ck_assert(ring_cancel(&producer, ring_acquire(&producer, 1u << spoilt)));
	ring_recover(&producer);
	ck_assert_int_eq(control.slots[older].state, RING_SLOT_FREE);
	ck_assert_int_eq(control.slots[newer].state, RING_SLOT_READY);
	ck_assert_int_eq(control.slots[spoilt].state, RING_SLOT_FREE);
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, begin, NULL);
	tcase_add_test(tests, the_oldest_unshown_frame_gives_way_even_as_the_sequence_wraps);
	tcase_add_test(tests, neither_the_newest_frame_nor_one_being_read_gives_way);
	tcase_add_test(tests, with_every_frame_none_gives_way);
	tcase_add_test(tests, only_a_held_slot_can_be_handed_back);
	tcase_add_test(tests, recovery_offers_the_last_whole_frame_again);
}
