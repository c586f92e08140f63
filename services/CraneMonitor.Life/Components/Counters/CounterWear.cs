using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components.Counters;

/// <summary>A counter's tallies. Under several motions, starts and events add up; time and distance are those of whichever does most.</summary>
internal sealed class CounterWear(Counter counter) : Wear(counter)
{
    // Slower than this share of rated speed, reaching the end is parking there.
    private const double CreepShare = 0.1;

    private double[] _tallies = new double[counter.Ratings.Length];
    private double _highestEnergy;

    public override void Carry(StateCodec state)
    {
        base.Carry(state);
        state.Carry(ref _tallies);
        state.Carry(ref _highestEnergy);
    }

    protected override void Count(StepBlock block)
    {
        for (var row = 0; row < block.Count; row++)
        {
            var (share, run, distance) = (1.0, 0.0, 0.0);
            foreach (var motion in counter.Drivers)
            {
                var step = block[motion.Index][row];
                (share, run, distance) = (
                    share * step.Share,
                    Math.Max(run, step.Run),
                    Math.Max(distance, step.Distance)
                );
                _tallies[(int)Counted.Starts] += step.Has(StepFlags.Starts) ? step.Share : 0;
                _tallies[(int)Counted.EmergencyStops] +=
                    step.Has(StepFlags.Stops) && step.Has(StepFlags.Emergency) ? 1 : 0;
                if (counter.Buffers is { } buffers && motion.ReachesAnEnd(step.From, step.To))
                {
                    Hit(block, row, motion, step, buffers.Capacity);
                }
            }

            _tallies[(int)Counted.RunningTime] += share * run;
            _tallies[(int)Counted.Distance] += share * distance;
        }
    }

    protected override double Measure(Dictionary<string, double> figures)
    {
        (string Name, double Unit)[] shown =
        [
            ("starts", 1),
            ("running_h", 3600),
            ("distance_m", 1),
            ("emergency_stops", 1),
            ("buffer_hits", 1),
        ];
        foreach (var (index, (name, unit)) in shown.Index().Where(pair => counter.Ratings[pair.Index] is not null))
        {
            figures[name] = _tallies[index] / unit;
        }

        if (counter.Buffers is not null)
        {
            (figures["buffer_hits"], figures["highest_hit_j"]) = (_tallies[(int)Counted.BufferHits], _highestEnergy);
        }

        return _tallies.Zip(counter.Ratings, (tally, rating) => tally / rating ?? 0).Max();
    }

    private void Hit(StepBlock block, int row, Motion motion, in Step step, double capacity)
    {
        var speed =
            Math.Abs(step.Speed) > 0 ? Math.Abs(step.Speed)
            : step.Run > 0 ? step.Distance / step.Run
            : motion.Speed;
        if (speed <= CreepShare * motion.Speed)
        {
            return;
        }

        PoseAt(block, row);
        var energy = counter.HitEnergy(Pose, speed);
        _tallies[(int)Counted.BufferHits]++;
        _highestEnergy = Math.Max(_highestEnergy, energy);
        if (energy > capacity)
        {
            Watch.Exceed(step.End, "A hit passed the energy that the buffers can take.");
        }
    }
}
