using Hil.Core.Randomness;

namespace Hil.SimulatedDevices.Triggers;

/// <summary>The two leads between a controller and a receiver. Give the same cable to both twins.</summary>
public sealed class TriggerCable
{
    // Both are chosen. An extra trigger comes this long before a list, and an extra answer at this share of the time
    // to the true one.
    private const double ExtraTriggerLeadSeconds = 1e-3;
    private const double ExtraAnswerShare = 0.75;

    private static readonly int FaultKinds = Enum.GetValues<TriggerFault>().Length;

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
        if (TakeExtraTrigger())
        {
            Receiver?.Trigger(double.PositiveInfinity);
            Hold(double.PositiveInfinity, ExtraTriggerLeadSeconds);
        }
    }

    /// <summary>The pattern stays as it is for so many simulated seconds.</summary>
    internal void Hold(double sinceLatch, double seconds) => Receiver?.Hold(sinceLatch, seconds);

    /// <summary>
    /// The controller pulses. Returns the times, from the pulse and in order, of the edges that come back.
    /// </summary>
    internal double[] Pulse(double sinceLatch)
    {
        var fault = TakeFaultOfPulse();
        var earlyAnswer = fault == TriggerFault.ExtraTrigger ? Receiver?.Trigger(0) - sinceLatch : null;
        var isStillMeasuring = earlyAnswer > 0;
        var isIgnored = isStillMeasuring || fault == TriggerFault.LostTrigger;
        var answer = isIgnored ? null : Receiver?.Trigger(sinceLatch);
        double?[] edges =
        [
            earlyAnswer,
            fault == TriggerFault.ExtraAnswer ? ExtraAnswerShare * answer : null,
            fault == TriggerFault.LostAnswer ? null : answer,
        ];
        return [.. edges.OfType<double>()];
    }

    /// <summary>Uses up the next pulse's fault if it is an extra trigger.</summary>
    private bool TakeExtraTrigger()
    {
        lock (_planned)
        {
            var isExtraTrigger = DrawFault() == TriggerFault.ExtraTrigger;
            if (isExtraTrigger)
            {
                CountFault();
            }

            return isExtraTrigger;
        }
    }

    private TriggerFault? TakeFaultOfPulse()
    {
        lock (_planned)
        {
            var fault = DrawFault();
            if (fault is not null)
            {
                CountFault();
            }

            _pulses++;
            return fault;
        }
    }

    private TriggerFault? DrawFault()
    {
        if (_planned.TryGetValue(_pulses, out var planned))
        {
            return planned;
        }

        return _random?.NextDouble() < _faultRate ? (TriggerFault)_random.Next(FaultKinds) : null;
    }

    private void CountFault()
    {
        _planned.Remove(_pulses);
        Faults++;
    }
}
