// SPDX-License-Identifier: GPL-3.0-or-later
#include "simulator_test.h"

#include "expect.h"
#include "trial.h"

#include "sim/experiment.h"
#include "sim/gaussian.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <map>
#include <numeric>
#include <set>
#include <thread>

namespace gr::mbbp::test {
namespace {

constexpr uint64_t no_limit = UINT64_MAX;

template <class T>
std::vector<T> part(const std::vector<T>& items, size_t first, size_t count)
{
    return { items.begin() + first, items.begin() + first + count };
}

//! Frames of an experiment, as sent and as received.
struct Frames {
    Frames(const Experiment& experiment,
           const Channel& channel,
           uint64_t seed,
           uint64_t first,
           size_t count)
        : sent(count * experiment.n()), llrs(sent.size())
    {
        experiment.transmit(channel, seed, first, count, sent.data(), llrs.data());
    }

    std::vector<uint8_t> sent;
    std::vector<float> llrs;
};

Frames frames_of(const Trial& trial, uint64_t first, size_t count)
{
    const Experiment experiment(trial.make_decoder(quick(Algorithm::hard), ""), Counted::message);
    return { experiment, { ChannelKind::awgn, 1 }, 5, first, count };
}

//! A cyclic code's rows are not systematic, and with a mask it is not linear either.
Trial masked(const CyclicCode& cyclic)
{
    Trial trial(cyclic, 1);
    std::vector<uint8_t> mask(cyclic.n);
    for (size_t j = 0; j < mask.size(); j += 3) {
        mask[j] = 1;
    }
    trial.code =
        std::make_shared<Code>(trial.code->generator_matrix(), trial.code->distance_bound(), mask);
    return trial;
}

Trial systematic(const CyclicCode& cyclic)
{
    Trial trial(cyclic, 1);
    BitMatrix generator = trial.code->generator_matrix();
    std::vector<size_t> columns(cyclic.n);
    std::iota(columns.begin(), columns.end(), 0);
    generator.reduce(columns);
    trial.code = std::make_shared<Code>(generator, trial.code->distance_bound());
    return trial;
}

//! The channel block, through which Python tests other cuts, is never asked for no values.
void check_that_an_empty_fill_skips_no_noise()
{
    std::vector<float> whole(100);
    std::vector<float> cut(100);
    GaussianSource(3).fill(whole.data(), whole.size());
    GaussianSource source(3);
    size_t done = 0;
    for (const size_t count : { 0, 7, 0, 25, 0, 68 }) {
        source.fill(cut.data() + done, count);
        done += count;
    }
    expect(cut == whole, "an empty fill skips no noise");
}

void check_that_llrs_are_true(const Channel& channel)
{
    const Frames frames(Experiment(100), channel, 1, 0, 5000);
    std::array<double, 11> excess{}; // of the ones sent over those expected, by band of chance
    std::array<double, 11> variance{};
    for (size_t i = 0; i < frames.sent.size(); ++i) {
        const double chance = 1 / (1 + std::exp(-double{ frames.llrs[i] }));
        excess.at(std::lround(10 * chance)) += frames.sent[i] - chance;
        variance.at(std::lround(10 * chance)) += chance * (1 - chance);
    }
    for (size_t band = 0; band < excess.size(); ++band) {
        expect(std::abs(excess[band]) <= 4 * std::sqrt(variance[band]), "the LLRs are true");
    }
}

void check_that_an_erasure_has_no_trace_of_its_bit(const Channel& channel)
{
    const Frames frames(Experiment(100), channel, 1, 0, 10);
    const auto is_plus_zero = [](float llr) { return llr == 0 && !std::signbit(llr); };
    expect(std::all_of(frames.llrs.begin(), frames.llrs.end(), is_plus_zero), "an erasure is +0");
}

void check_that_codewords_are_equally_likely()
{
    const size_t count = 50'000;
    const Frames frames = frames_of(Trial(bch_15_7, 1), 0, count);
    std::map<std::vector<uint8_t>, double> seen;
    for (size_t frame = 0; frame < count; ++frame) {
        ++seen[part(frames.sent, 15 * frame, 15)];
    }
    double chi_square = 0;
    for (const auto& word : seen) {
        chi_square += std::pow(word.second - count / 128.0, 2) / (count / 128.0);
    }
    // With 127 degrees of freedom, it passes 195 once in 10,000 times.
    expect(seen.size() == 128 && chi_square < 195, "all codewords are equally likely");
}

void check_that_long_masked_words_span_their_code()
{
    const Trial trial = masked(bch_255_239);
    std::vector<uint8_t> bits = frames_of(trial, 0, 300).sent;
    for (size_t i = 0; i < bits.size(); ++i) {
        bits[i] ^= i % 255 % 3 == 0 ? 1 : 0;
    }
    const BitMatrix words(300, 255, bits.data());
    for (size_t i = 0; i < words.rows(); ++i) {
        expect(trial.code->parity_check_matrix().annihilates(words.row(i)),
               "a word sent is a codeword");
    }
    expect(words.rank() == 239, "the words sent span the code");
}

void check_that_a_frame_depends_on_its_number_alone()
{
    // The frames are made in blocks of 712.
    const Trial trial(golay, 1);
    const Frames all = frames_of(trial, 0, 3000);
    for (const auto& [first, count] :
         std::map<size_t, size_t>{ { 0, 1 }, { 5, 2500 }, { 711, 2 }, { 1424, 712 } }) {
        const Frames some = frames_of(trial, first, count);
        expect(some.sent == part(all.sent, 23 * first, 23 * count) &&
                   some.llrs == part(all.llrs, 23 * first, 23 * count),
               "a frame depends on its number alone");
    }
    std::set<std::vector<float>> distinct;
    for (size_t frame = 0; frame < 3000; ++frame) {
        distinct.insert(part(all.llrs, 23 * frame, 23));
    }
    expect(distinct.size() == 3000, "no frame comes twice");
}

//! The logarithm of a word's likelihood, less that of the zero word.
double likelihood(const uint8_t* word, const float* llrs, size_t n)
{
    double sum = 0;
    for (size_t j = 0; j < n; ++j) {
        sum += word[j] != 0 ? std::clamp(llrs[j], -99.0F, 99.0F) : 0;
    }
    return sum;
}

auto fields(const ErrorCounts& counts)
{
    return std::array{ counts.frames,
                       counts.frame_errors,
                       counts.bit_errors,
                       counts.bit_errors_squared,
                       counts.undetected_errors,
                       counts.ml_errors,
                       counts.total_iterations,
                       counts.max_iterations };
}

void check_the_counts(Trial trial, Counted counted)
{
    const size_t n = trial.code->n();
    const auto decoder =
        trial.make_decoder(quick(Algorithm::bp, Rule::sum_product, Schedule::flooding), "");
    const Experiment experiment(decoder, counted);
    const Channel channel{ ChannelKind::awgn, 0.8 };
    trial.frames = 400'000 / n;
    const Frames frames(experiment, channel, 7, 100, trial.frames);

    trial.llrs.resize(frames.sent.size());
    std::transform(frames.sent.begin(), frames.sent.end(), trial.llrs.begin(), [](uint8_t bit) {
        return bit != 0 ? 10.0F : -10.0F;
    });
    const Decoded clean = trial.decode(*decoder);
    trial.llrs = frames.llrs;
    const Decoded noisy = trial.decode(*decoder);

    const auto& right = counted == Counted::message ? clean.message : frames.sent;
    const auto& found = counted == Counted::message ? noisy.message : noisy.codeword;
    const size_t bits = right.size() / trial.frames;
    ErrorCounts plain;
    uint64_t frames_for_50_errors = 0;
    for (size_t frame = 0; frame < trial.frames; ++frame) {
        uint64_t wrong = 0;
        for (size_t i = frame * bits; i < (frame + 1) * bits; ++i) {
            wrong += found[i] != right[i] ? 1 : 0;
        }
        const float* llrs = &frames.llrs[frame * n];
        const bool undetected = wrong > 0 && noisy.valid[frame] != 0;
        const bool likelier = likelihood(&noisy.codeword[frame * n], llrs, n) >
                              likelihood(&frames.sent[frame * n], llrs, n);
        frames_for_50_errors += plain.frame_errors < 50 ? 1 : 0;
        ++plain.frames;
        plain.frame_errors += wrong > 0 ? 1 : 0;
        plain.bit_errors += wrong;
        plain.bit_errors_squared += wrong * wrong;
        plain.undetected_errors += undetected ? 1 : 0;
        plain.ml_errors += undetected && likelier ? 1 : 0;
        plain.total_iterations += noisy.iterations[frame];
        plain.max_iterations = std::max<uint64_t>(plain.max_iterations, noisy.iterations[frame]);
    }
    expect(plain.frame_errors > 50 &&
               fields(experiment.count(channel, 7, 100, trial.frames, no_limit)) == fields(plain),
           "the counts are those of a plain loop");
    expect(experiment.count(channel, 7, 100, trial.frames, 50).frames == frames_for_50_errors,
           "counting ends with the frame that reaches the limit");
}

void check_that_ml_errors_are_frames_that_ml_must_lose(const Channel& channel)
{
    const Trial trial(bch_15_7, 1);
    const std::vector<uint8_t> words = all_codewords(*trial.code);
    const Experiment experiment(trial.make_decoder(quick(Algorithm::automatic), ""),
                                Counted::codeword);
    const Frames frames(experiment, channel, 1, 0, 5000);
    uint64_t lost = 0;
    for (size_t i = 0; i < frames.sent.size(); i += 15) {
        const double of_sent = likelihood(&frames.sent[i], &frames.llrs[i], 15);
        bool beaten = false;
        for (size_t word = 0; word < words.size(); word += 15) {
            beaten |= likelihood(&words[word], &frames.llrs[i], 15) > of_sent + 1e-9;
        }
        lost += beaten ? 1 : 0;
    }
    const ErrorCounts counts = experiment.count(channel, 1, 0, 5000, no_limit);
    expect(9 * lost <= 10 * counts.ml_errors && counts.ml_errors <= lost &&
               lost <= counts.frame_errors,
           "ML errors are frames that ML must lose");
}

} // namespace

void test_simulator()
{
    const Trial trial(golay, 1);
    const Channel channel{ ChannelKind::awgn, 1 };
    const size_t frames = 2000;
    const Experiment uncoded(100);
    std::vector<std::vector<float>> received;
    for (const std::string& set : instruction_sets()) {
        setenv("MBBP_SIMD", set.c_str(), 1);
        std::vector<uint8_t> sent(frames * uncoded.n());
        std::vector<float>& llrs = received.emplace_back(sent.size());
        uncoded.transmit(channel, 1, 0, frames, sent.data(), llrs.data());
        expect(llrs == received.front(), set + " makes the same noise");

        const double ber =
            uncoded.count(channel, 1, 0, frames, frames).bit_errors / 1.0 / sent.size();
        expect(std::abs(ber - std::erfc(1 / std::sqrt(2)) / 2) < 0.004, set + " has the BER Q(1)");
    }
    unsetenv("MBBP_SIMD");

    const Experiment coded(trial.make_decoder(quick(Algorithm::ml), ""), Counted::message);
    ErrorCounts beside;
    std::thread thread([&] { beside = coded.count(channel, 1, 0, 300, 300); });
    const ErrorCounts counts = coded.count(channel, 1, 0, 300, 300);
    thread.join();
    expect(counts.bit_errors == beside.bit_errors, "threads can share an experiment");
    expect(counts.frame_errors > 0 && counts.ml_errors == counts.frame_errors,
           "ml makes the errors of ML");
}

void test_simulated_frames()
{
    check_that_an_empty_fill_skips_no_noise();
    check_that_llrs_are_true({ ChannelKind::awgn, 0.9 });
    check_that_llrs_are_true({ ChannelKind::rayleigh, 0.7 });
    const auto demapper = std::make_shared<Demapper>(Constellation::of(
        { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 }, { 2, 1 }, { -2, 1 }, { 1, -2 }, { 0, 0 } }));
    for (const FadingModel& fading : { FadingModel{}, FadingModel{ 2, 1, 0.1 } }) {
        check_that_llrs_are_true({ ChannelKind::modulated, 0.4, demapper, fading });
    }
    check_that_llrs_are_true({ ChannelKind::bsc, 0.1 });
    check_that_llrs_are_true({ ChannelKind::bec, 0.3 });
    check_that_an_erasure_has_no_trace_of_its_bit({ ChannelKind::bsc, 0.5 });
    check_that_an_erasure_has_no_trace_of_its_bit({ ChannelKind::bec, 1 });
    check_that_codewords_are_equally_likely();
    check_that_long_masked_words_span_their_code();
    check_that_a_frame_depends_on_its_number_alone();
    for (const Counted counted : { Counted::message, Counted::codeword }) {
        check_the_counts(systematic(golay), counted);
        check_the_counts(systematic(bch_127_64), counted);
        check_the_counts(masked(bch_15_7), counted);
    }
    check_that_ml_errors_are_frames_that_ml_must_lose({ ChannelKind::awgn, 0.9 });
    check_that_ml_errors_are_frames_that_ml_must_lose({ ChannelKind::bsc, 0.12 });
    check_that_ml_errors_are_frames_that_ml_must_lose({ ChannelKind::bec, 0.55 });
}

} // namespace gr::mbbp::test
