using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Screening;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// Points out a sudden and lasting change in the loads that are lifted. A cell whose gain has changed shows no other
/// sign, and neither does a change of the work, so this is never more than a hint.
/// </summary>
internal sealed class SpectrumWatch : ICarried
{
    private const int LiftsInABatch = 20;
    private const int BatchesOfAChange = 2;
    private const int FewestUsualBatches = 2;
    private const int RememberedBatches = 10;

    // Both the mean and the heaviest lift of each batch must be so far from the usual ones.
    private const double ChangeFactor = 1.35;

    private Batch _batch;
    private Batch _usual;
    private Batch _changed;

    public void Add(long time, double peak, DoubtLog doubts)
    {
        _batch.Since = _batch.Count == 0 ? time : _batch.Since;
        _batch.Count++;
        _batch.Mean += (peak - _batch.Mean) / _batch.Count;
        _batch.Heaviest = Math.Max(_batch.Heaviest, peak);
        if (_batch.Count == LiftsInABatch)
        {
            Judge(time, doubts);
            _batch = default;
        }
    }

    public void Carry(StateCodec state)
    {
        _batch.Carry(state);
        _usual.Carry(state);
        _changed.Carry(state);
    }

    private void Judge(long time, DoubtLog doubts)
    {
        var direction = _usual.Count < FewestUsualBatches ? 0 : _batch.CompareWith(_usual);
        if (direction == 0 || (_changed.Count > 0 && direction != _changed.CompareWith(_usual)))
        {
            _usual.Include(_batch, RememberedBatches);
            _changed = default;
            return;
        }

        _changed.Include(_batch, RememberedBatches);
        if (_changed.Count == BatchesOfAChange)
        {
            doubts.Note(DoubtKind.SpectrumChanged, _changed.Since, time, _changed.Mean / _usual.Mean);
            _usual = _changed;
            _changed = default;
        }
    }

    /// <summary>Of some lifts, or the means of those figures over some batches.</summary>
    private struct Batch
    {
        public long Since;
        public int Count;
        public double Mean;
        public double Heaviest;

        /// <summary>1 if it is clearly heavier, −1 if clearly lighter, and otherwise 0.</summary>
        public readonly int CompareWith(in Batch other)
        {
            if (Mean > ChangeFactor * other.Mean && Heaviest > ChangeFactor * other.Heaviest)
            {
                return 1;
            }

            return ChangeFactor * Mean < other.Mean && ChangeFactor * Heaviest < other.Heaviest ? -1 : 0;
        }

        public void Include(in Batch batch, int remembered)
        {
            Since = Count == 0 ? batch.Since : Since;
            Count = Math.Min(Count + 1, remembered);
            Mean += (batch.Mean - Mean) / Count;
            Heaviest += (batch.Heaviest - Heaviest) / Count;
        }

        public void Carry(StateCodec state)
        {
            state.Carry(ref Since);
            state.Carry(ref Count);
            state.Carry(ref Mean);
            state.Carry(ref Heaviest);
        }
    }
}
