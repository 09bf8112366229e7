using Hil.Core.Randomness;

namespace Hil.SimulatedDevices.Triggers;

/// <summary>A receiver's trigger connectors. Times are simulated seconds.</summary>
internal interface ITriggerInput
{
    /// <summary>An edge arrives. Gives the time until the receiver's answering edge, or null if none comes.</summary>
    double? Trigger(double sinceLatch);

    /// <summary>The pattern stays as it is for so long.</summary>
    void Hold(double sinceLatch, double seconds);
}

/// <summary>What can go wrong with one pulse.</summary>
public enum TriggerFault
{
    /// <summary>One pulse does not reach the receiver.</summary>
    LostTrigger,

    /// <summary>One answer does not reach the controller.</summary>
    LostAnswer,

    /// <summary>
    /// The receiver gets an edge too early: at the latch, or before the list starts if the pulse is a list's first.
    /// </summary>
    ExtraTrigger,

    /// <summary>The controller gets an edge in mid-dwell.</summary>
    ExtraAnswer,
}

/// <summary>The two leads between a controller and a receiver. Give the same cable to both twins.</summary>
public sealed class TriggerCable
{
    private const double BeforeTheList = 1e-3;

    private readonly Dictionary<long, TriggerFault> _planned = [];
    private Random? _random;
    private double _faultRate;
    private long _pulses;

    /// <summary>How many faults have struck.</summary>
    public int Faults { get; private set; }

    internal ITriggerInput? Receiver { get; set; }

    /// <summary>Spoils one pulse, counting from 0 for the next.</summary>
    public void Inject(TriggerFault fault, int pulse = 0)
    {
        lock (_planned)
        {
            _planned[_pulses + pulse] = fault;
        }
    }

    /// <summary>Spoils this share of all pulses from now on, each in a random way.</summary>
    public void InjectAtRandom(double rate, int seed)
    {
        _faultRate = rate;
        _random = SeededRandom.Create(seed, "trigger faults");
    }

    /// <summary>A list is about to latch its first pattern.</summary>
    internal void BeginList()
    {
        if (TakeFault(only: TriggerFault.ExtraTrigger) is not null)
        {
            Receiver?.Trigger(double.PositiveInfinity);
            Hold(double.PositiveInfinity, BeforeTheList);
        }
    }

    internal void Hold(double sinceLatch, double seconds) => Receiver?.Hold(sinceLatch, seconds);

    /// <summary>
    /// The controller pulses. Gives the times, from the pulse and in order, of the edges that come back.
    /// </summary>
    internal double[] Pulse(double sinceLatch)
    {
        var fault = TakeFault(only: null);
        var early = fault == TriggerFault.ExtraTrigger ? Receiver?.Trigger(0) - sinceLatch : null;
        // A receiver that is still measuring ignores an edge.
        var answer = fault == TriggerFault.LostTrigger || early > 0 ? null : Receiver?.Trigger(sinceLatch);
        double?[] edges =
        [
            early,
            fault == TriggerFault.ExtraAnswer ? 0.75 * answer : null,
            fault == TriggerFault.LostAnswer ? null : answer,
        ];
        return [.. edges.OfType<double>()];
    }

    private TriggerFault? TakeFault(TriggerFault? only)
    {
        lock (_planned)
        {
            TriggerFault? fault =
                _planned.TryGetValue(_pulses, out var planned) ? planned
                : _random?.NextDouble() < _faultRate ? (TriggerFault)_random.Next(4)
                : null;
            fault = only is null || fault == only ? fault : null;
            if (fault is not null)
            {
                _planned.Remove(_pulses);
                Faults++;
            }

            _pulses += only is null ? 1 : 0;
            return fault;
        }
    }
}
