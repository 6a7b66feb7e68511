#pragma once

#include <gnuradio/block.h>
#include <gnuradio/breath/kernel/stream_clock.h>

#include <optional>
#include <vector>

namespace gr::breath
{

/*!
 * \brief The scheduler's side of a block around a streaming kernel.
 *
 * It reads all inputs in step, reports lost samples from `rx_time` tags, queues whatever the
 * kernel emits, and flushes when the input ends. An exception ends the stream with a logged error.
 */
class kernel_block : virtual public gr::block
{
public:
    void forecast(int noutput_items, gr_vector_int& ninput_items_required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    //! With a \p samp_rate, `rx_time` tags on input 0 become calls of skip().
    explicit kernel_block(std::optional<double> samp_rate = std::nullopt);

    //! Take \p count items from every input.
    virtual void process(const gr_vector_const_void_star& inputs, size_t count) = 0;
    //! \p count samples were lost before the next ones.
    virtual void skip(uint64_t /* count */) {}
    //! The input has ended: emit what is still held.
    virtual void flush() {}

    //! Queue whole items for a port. What is emitted on an unconnected port is dropped.
    template <typename T>
    void emit(size_t port, const T* values, size_t count)
    {
        const auto* bytes = reinterpret_cast<const char*>(values);
        if (port < d_queues.size())
            d_queues[port].bytes.insert(d_queues[port].bytes.end(), bytes,
                                        bytes + count * sizeof(T));
    }

    template <typename T>
    void emit(size_t port, const std::vector<T>& values)
    {
        emit(port, values.data(), values.size());
    }

private:
    struct queue {
        std::vector<char> bytes;
        size_t sent = 0;
    };

    bool pending() const;
    void feed(const gr_vector_const_void_star& inputs, size_t count);
    void drain(const gr_vector_void_star& outputs, size_t room);

    std::optional<kernel::stream_clock> d_clock;
    std::vector<queue> d_queues;
    bool d_flushed = false;
};

} // namespace gr::breath
