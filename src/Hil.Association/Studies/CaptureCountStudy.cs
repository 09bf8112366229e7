using Hil.Association.Estimation;
using Hil.Association.Rates;
using Hil.Core.Channels;
using Hil.Core.Surfaces;

namespace Hil.Association.Studies;

/// <summary>
/// The study of rate against the number of captures from which each AP estimates its arrivals, with the directions
/// either located or taken from the flight plan.
/// </summary>
internal static class CaptureCountStudy
{
    /// <summary>The rms relative error that calibration is taken to leave.</summary>
    private const double ModelError = 0.01;

    private const int MinPilotLength = 128;

    public static Study Study { get; } =
        RateSweep.Of(
            "captures",
            "Rate without a flight plan",
            new("captures", "Captures at each AP"),
            [4, 5, 6, 8, 12],
            RatesAt
        ) with
        {
            DefaultDraws = 20,
        };

    private static IEnumerable<(string, IReadOnlyList<double>)> RatesAt(StudyDraw draw, double captureCount)
    {
        var truth = ImpairmentStudies.WithElementErrors(draw, ModelError);
        HallState Estimated(Func<ApState, ChannelReading[], ArrivalFit> estimate)
        {
            ApState StateOf(ApState ap, int l)
            {
                var fit = estimate(ap, Sweep(draw, truth, l, (int)captureCount));
                return ap with { Arrivals = fit.Arrivals, Uncertainty = ModelError, Probes = [], Fields = [] };
            }

            return draw.Hall with
            {
                Aps = [.. draw.Hall.Aps.Select(StateOf)],
            };
        }

        ArrivalFit Locate(ApState ap, ChannelReading[] readings) =>
            ArrivalEstimator.Locate(ap.Response, readings, Coherence.WithinCapture, draw.CancellationToken);
        static ArrivalFit FollowPlan(ApState ap, ChannelReading[] readings) =>
            ArrivalEstimator.Amplitudes(ap.Response, readings, Coherence.WithinCapture, ap.Arrivals);
        double[] TrueRates(HallState hall, AssociationOptions options) =>
            UplinkRates.Of(truth, draw.Decide(hall, options));

        var located = Estimated(Locate);
        var planned = Estimated(FollowPlan);
        return
        [
            (StudyDraw.PaperSeries, TrueRates(located, draw.PaperOptions)),
            (StudyDraw.PaperSeries + ", flight plan", TrueRates(planned, draw.PaperOptions)),
            (StudyDraw.JointSeries, TrueRates(located, draw.JointOptions)),
            (StudyDraw.JointSeries + ", flight plan", TrueRates(planned, draw.JointOptions)),
        ];
    }

    /// <summary>One AP's simulated captures, each with an unknown phase of its own and the pilots' noise.</summary>
    private static ChannelReading[] Sweep(StudyDraw draw, HallState truth, int ap, int captureCount)
    {
        var streams = draw.Hall.Streams;
        var model = new ApModel(truth.Aps[ap], streams);
        var random = draw.Random("captures", ap);
        var pilotWatts = Math.Max(MinPilotLength, streams.StreamCount) * streams.Watts.Average();
        ChannelReading Capture(Pattern pattern)
        {
            var sounding = model.Sound(model.State.Response.Weights(pattern));
            return SimulatedCapture.Of(pattern, sounding, pilotWatts, random);
        }

        return [.. ArrivalEstimator.Sweep(draw.Hall.Aps[ap].Response, captureCount).Select(Capture)];
    }
}
