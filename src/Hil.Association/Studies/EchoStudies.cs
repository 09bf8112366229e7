using Hil.Association.Learning;
using Hil.Core.Channels;
using Hil.Core.Channels.Factories;
using Hil.Core.Channels.Rooms;
using Hil.Core.Scenarios;

namespace Hil.Association.Studies;

/// <summary>
/// Studies of the rates that are reached when each AP must learn its channel from readings, as in <c>hil run</c>. A
/// scenario without echoes is put in a room.
/// </summary>
internal static class EchoStudies
{
    private const string OnPlanSeries = "joint, on the plan";
    private const int Draws = 10;

    /// <summary>The survey's error wherever that is not what is swept.</summary>
    private static readonly SurveyErrors UsualErrors = new() { Position = 0.1, CableLength = 0.3 };

    public static IEnumerable<Study> All => Sweeps.Select(study => study with { DefaultDraws = Draws });

    private static Study[] Sweeps =>
        [
            RateSweep.Of(
                "k-factor",
                "Rate against the strength of the echoes",
                new("k_factor_db", "K-factor (dB)"),
                [-10, 0, 7, 15, 30],
                KFactor
            ),
            RateSweep.Of(
                "survey-error",
                "Rate against the survey's error, standing still and without echoes",
                new("survey_error_m", "Error of every position, on each axis (m)", Logarithmic: true),
                [0.01, 0.03, 0.1, 0.3, 1],
                SurveyError
            ),
            RateSweep.Of(
                "speed",
                "Rate against speed, among echoes",
                new("speed_m_per_s", "Speed (m/s)", Logarithmic: true),
                [0.0003, 0.003, 0.03, 0.3, 1, 3],
                Speed
            ),
            RateSweep.Of(
                "field-captures",
                "Rate against the length of the sweep, standing still among echoes",
                new("captures", "Captures in the sweep", Logarithmic: true),
                [8, 16, 32, 64, 96],
                FieldCaptures
            ),
        ];

    private static IEnumerable<(string, IReadOnlyList<double>)> KFactor(StudyDraw draw, double decibels)
    {
        IChannelModel channel = draw.Scenario.Channel switch
        {
            IndoorFactory factory => factory with { KFactorDb = decibels },
            Room room => room with { KFactorDb = decibels },
            _ => RoomAround(draw.Scenario) with { KFactorDb = decibels },
        };
        var scenario = draw.Scenario with { Channel = channel };
        var flying = Run(draw, new SimulatedInterval(AtSpeed(scenario, 1), UsualErrors), DesignBasis.Auto);
        return [.. CompareMethods(draw, AtSpeed(scenario, 0), UsualErrors), ("joint, at 1 m/s", flying.Joint)];
    }

    private static IEnumerable<(string, IReadOnlyList<double>)> SurveyError(StudyDraw draw, double metres) =>
        CompareMethods(draw, AtSpeed(draw.Scenario with { Channel = null }, 0), UsualErrors with { Position = metres });

    private static IEnumerable<(string, IReadOnlyList<double>)> Speed(StudyDraw draw, double metresPerSecond) =>
        CompareMethods(draw, AtSpeed(WithEchoes(draw.Scenario), metresPerSecond), UsualErrors);

    private static IEnumerable<(string, IReadOnlyList<double>)> FieldCaptures(StudyDraw draw, double count)
    {
        var loop = new SimulatedInterval(AtSpeed(WithEchoes(draw.Scenario), 0), UsualErrors);
        var learning = new LearningOptions(DesignBasis.Field) { FieldCaptures = (int)count };
        var (joint, paper) = loop.Run(draw.JointOptions, learning, draw.CancellationToken);
        return [(StudyDraw.PaperSeries, paper), (StudyDraw.JointSeries, joint)];
    }

    /// <summary>Algorithm 1, and joint design as the loop chooses and as it would be on the plan alone.</summary>
    private static (string, IReadOnlyList<double>)[] CompareMethods(
        StudyDraw draw,
        Scenario scenario,
        SurveyErrors errors
    )
    {
        var loop = new SimulatedInterval(scenario, errors);
        var (joint, paper) = Run(draw, loop, DesignBasis.Auto);
        return
        [
            (StudyDraw.PaperSeries, paper),
            (StudyDraw.JointSeries, joint),
            (OnPlanSeries, Run(draw, loop, DesignBasis.Plan).Joint),
        ];
    }

    private static (double[] Joint, double[] Paper) Run(StudyDraw draw, SimulatedInterval loop, DesignBasis basis) =>
        loop.Run(draw.JointOptions, new LearningOptions(basis), draw.CancellationToken);

    private static Scenario WithEchoes(Scenario scenario) =>
        scenario with
        {
            Channel = scenario.Channel ?? RoomAround(scenario),
        };

    /// <summary>The paper's room, or as much larger as the scenario needs.</summary>
    private static Room RoomAround(Scenario scenario)
    {
        var room = new Room();
        Vector3D[] points =
        [
            room.Size,
            .. scenario.AccessPoints.Select(ap => Vector3D.From(ap.Position)),
            .. scenario.Uavs.SelectMany(uav => uav.AntennasAt(0)),
        ];
        return room with { Size = new Vector3D(points.Max(p => p.X), points.Max(p => p.Y), points.Max(p => p.Z)) };
    }

    /// <summary>Every UAV keeps its heading. One that stood still flies along y.</summary>
    private static Scenario AtSpeed(Scenario scenario, double metresPerSecond)
    {
        Uav Flying(Uav uav)
        {
            var heading = Vector3D.From(uav.IsStill ? Velocity.Paper : uav.Velocity).Unit() * metresPerSecond;
            return uav with { Velocity = Velocity.FromMetersPerSecond(heading.X, heading.Y, heading.Z) };
        }

        return scenario with
        {
            Uavs = [.. scenario.Uavs.Select(Flying)],
        };
    }
}
