using System.Numerics;
using Hil.Association.Rates;
using Hil.Core.Channels;

namespace Hil.Association.Joint;

/// <summary>
/// The alpha-fair utility of every UAV's exact rate at every moment, and its gradient. Each moment counts by itself:
/// fairness over mean rates would be met by serving the UAVs in turns.
/// </summary>
internal sealed class FairUtility
{
    /// <summary>Added to every rate, in bit/s/Hz, to keep its logarithm finite.</summary>
    private const double MinRate = 1e-14;

    private readonly StreamLayout _streams;
    private readonly SolverBudget _budget;
    private readonly Action<int> _updateRates;
    private readonly bool[] _isHeard;

    /// <summary>By UAV and then moment.</summary>
    private readonly LmmseDetector[] _detectors;

    /// <summary>In bit/s/Hz, by UAV and then moment; NaN for a UAV that no AP hears.</summary>
    private readonly double[] _rates;

    /// <summary>The utility's derivative in each rate.</summary>
    private readonly double[] _slopes;
    private readonly double[] _uavRates;
    private readonly double[] _uavSlopes;

    /// <summary>Whether there are echoes, which make the moments random samples of a fading channel.</summary>
    private readonly bool _fades;

    /// <summary>By AP: the UAVs that it serves, and its place in each one's set.</summary>
    private readonly List<(int Uav, int Member)>[] _memberships;
    private readonly (Complex[] Sensitivities, double[] Real, double[] Imaginary)[] _scratch;

    public FairUtility(HallState hall, int momentCount, int maxServing, SolverBudget budget)
    {
        var streams = hall.Streams;
        var apCount = hall.Aps.Count;
        _streams = streams;
        _budget = budget;
        _updateRates = UpdateRates;
        Signals = [.. Enumerable.Range(0, momentCount).Select(_ => new ReceivedSignals(streams, apCount))];
        _detectors =
        [
            .. hall.Scenario.Uavs.SelectMany(uav =>
                Signals.Select(_ => new LmmseDetector(maxServing, uav.Antennas.Count))
            ),
        ];
        _rates = new double[_detectors.Length];
        _slopes = new double[_detectors.Length];
        _memberships = [.. hall.Aps.Select(_ => new List<(int, int)>())];
        var paddedStreams = Signals[0].Real(0).Length;
        _scratch =
        [
            .. hall.Aps.Select(_ => (new Complex[apCount], new double[paddedStreams], new double[paddedStreams])),
        ];

        _uavRates = new double[streams.UavCount];
        _uavSlopes = new double[streams.UavCount];
        _fades = hall.Aps.Any(ap => ap.HasEchoes);

        _isHeard = HeardUavs(hall);
    }

    /// <summary>What the APs deliver, by moment. Write them, then call <see cref="Evaluate()"/>.</summary>
    public ReceivedSignals[] Signals { get; }

    /// <summary>Alpha: 0 is the sum rate, 1 proportional fairness, and more favours the weakest UAV.</summary>
    public double Fairness { get; set; }

    /// <summary>Under fading the moments are only samples, and guarding the worst of them would fit chance.</summary>
    private double MomentFairness => _fades ? Math.Min(Fairness, 1) : Fairness;

    /// <summary>Each UAV's serving APs.</summary>
    public int[][] Serving
    {
        get;
        set
        {
            field = value;
            Array.ForEach(_memberships, memberships => memberships.Clear());
            for (var k = 0; k < value.Length; k++)
            {
                for (var member = 0; member < value[k].Length; member++)
                {
                    _memberships[value[k][member]].Add((k, member));
                }
            }
        }
    } = [];

    /// <summary>
    /// The power mean over the moments of one UAV's rate through any set. It spoils that UAV's part of the gradient.
    /// </summary>
    public double Rate(int uav, ReadOnlySpan<int> serving)
    {
        var rates = _rates.AsSpan(uav * Signals.Length, Signals.Length);
        for (var t = 0; t < rates.Length; t++)
        {
            rates[t] = _detectors[(uav * rates.Length) + t].Rate(Signals[t], uav, serving) + MinRate;
        }

        return MeanOverMoments(uav, rates);
    }

    /// <summary>As <see cref="Rate"/>, for the set less each of its members in turn.</summary>
    public double[] RatesWithoutEach(int uav, ReadOnlySpan<int> serving)
    {
        Rate(uav, serving);
        var first = uav * Signals.Length;
        var without = new double[serving.Length];
        var rates = new double[Signals.Length];
        Array.ForEach(_detectors[first..(first + rates.Length)], detector => detector.Solve());
        for (var member = 0; member < without.Length; member++)
        {
            for (var t = 0; t < rates.Length; t++)
            {
                rates[t] = Math.Max(_rates[first + t] - _detectors[first + t].RateLossWithout(member), MinRate);
            }

            without[member] = MeanOverMoments(uav, rates);
        }

        return without;
    }

    /// <summary>The utility of the present signals. <see cref="Gradient"/> is valid afterwards.</summary>
    public double Evaluate()
    {
        _budget.For(Serving.Length, _updateRates);
        return Total();
    }

    /// <summary>As <see cref="Evaluate()"/>, when only one AP has changed since.</summary>
    public double Evaluate(int changedAp)
    {
        _memberships[changedAp].ForEach(membership => UpdateRates(membership.Uav));
        return Total();
    }

    /// <summary>
    /// The gradient in one AP's received amplitudes, moment after moment. With G, Xi and the sensitivity S as in
    /// <see cref="LmmseDetector"/>, a rate's gradient in nats is -2 S times the amplitudes of every stream, plus 2
    /// Xi^-1 G for the UAV's own. Returns the fall of the utility with that AP's noise. APs may be taken in parallel.
    /// </summary>
    /// <param name="distortion">The share of the received power that comes back as noise.</param>
    public double Gradient(int ap, double distortion, Span<float> real, Span<float> imaginary)
    {
        var (sensitivities, sumReal, sumImaginary) = _scratch[ap];
        var noiseSensitivity = 0.0;
        var count = _streams.StreamCount;
        for (var t = 0; t < Signals.Length; t++)
        {
            Array.Clear(sumReal);
            Array.Clear(sumImaginary);
            foreach (var (k, member) in _memberships[ap])
            {
                var detector = _detectors[(k * Signals.Length) + t];
                var weight = _slopes[(k * Signals.Length) + t] / Math.Log(2);
                var set = Serving[k];
                for (var other = 0; other < set.Length; other++)
                {
                    sensitivities[set[other]] += weight * detector.Sensitivity(member, other);
                }

                for (var s = _streams.First[k]; s < _streams.First[k + 1]; s++)
                {
                    var own = weight * detector.Filter(member, s - _streams.First[k]);
                    sumReal[s] = own.Real;
                    sumImaginary[s] = own.Imaginary;
                }
            }

            noiseSensitivity += sensitivities[ap].Real;
            sensitivities[ap] *= 1 + distortion;
            for (var other = 0; other < sensitivities.Length; other++)
            {
                if (sensitivities[other] != Complex.Zero)
                {
                    Signals[t].SubtractScaled(other, sensitivities[other], sumReal, sumImaginary);
                    sensitivities[other] = Complex.Zero;
                }
            }

            for (var s = 0; s < count; s++)
            {
                real[(t * count) + s] = (float)(2 * sumReal[s]);
                imaginary[(t * count) + s] = (float)(2 * sumImaginary[s]);
            }
        }

        return noiseSensitivity;
    }

    /// <summary>
    /// Whether any AP hears each UAV. One that none hears would take all the weight and give no gradient.
    /// </summary>
    private static bool[] HeardUavs(HallState hall)
    {
        var isHeard = new bool[hall.Streams.UavCount];
        foreach (var ap in hall.Aps.Where(ap => ap.Available))
        {
            for (var s = 0; s < hall.Streams.StreamCount; s++)
            {
                var hearsStream =
                    ap.Fields.Count > 0
                        ? ap.Fields[0].MeanPower(s) > 0
                        : ap.Arrivals[s].Amplitude * ap.Arrivals[s].Cosine != 0;
                isHeard[hall.Streams.Owner[s]] |= hearsStream;
            }
        }

        return isHeard;
    }

    private double MeanOverMoments(int uav, ReadOnlySpan<double> rates)
    {
        if (rates.Length == 1)
        {
            return rates[0];
        }

        var slopes = _slopes.AsSpan(uav * rates.Length, rates.Length);
        return Math.Exp(PowerMean.Log(rates, MomentFairness, slopes));
    }

    // The power mean over the UAVs of each one's power mean over the moments, and its slope in every rate.
    private double Total()
    {
        if (Signals.Length == 1 || !_fades)
        {
            return PowerMean.Log(_rates, Fairness, _slopes);
        }

        for (var k = 0; k < _uavRates.Length; k++)
        {
            var rates = _rates.AsSpan(k * Signals.Length, Signals.Length);
            _uavRates[k] = _isHeard[k] ? MeanOverMoments(k, rates) : double.NaN;
        }

        var total = PowerMean.Log(_uavRates, Fairness, _uavSlopes);
        for (var i = 0; i < _slopes.Length; i++)
        {
            var k = i / Signals.Length;
            _slopes[i] = _isHeard[k] ? _slopes[i] * _uavSlopes[k] * _uavRates[k] : 0;
        }

        return total;
    }

    private void UpdateRates(int uav)
    {
        for (var t = 0; t < Signals.Length; t++)
        {
            var i = (uav * Signals.Length) + t;
            var rate = _detectors[i].Rate(Signals[t], uav, Serving[uav]);
            _rates[i] = _isHeard[uav] ? rate + MinRate : double.NaN;
            _detectors[i].Solve();
        }
    }
}
