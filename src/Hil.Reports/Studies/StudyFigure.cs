using System.Net;
using Hil.Association.Studies;
using Hil.Reports.Charts;
using OxyPlot;
using static System.FormattableString;

namespace Hil.Reports.Studies;

/// <summary>A study's figure as one SVG file: its title, and its panels side by side.</summary>
internal static class StudyFigure
{
    private const int PanelHeight = 420;
    private const int TitleHeight = 52;

    public static string Draw(Study study, StudyPoint[] points)
    {
        var panels = Panels(study, points);
        var panelWidth = panels.Length == 1 ? 680 : 620;
        var width = panelWidth * panels.Length;
        var height = PanelHeight + TitleHeight;
        var size = Invariant($"width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\"");
        var groups = panels.Select((panel, index) => PanelGroup(panel, index, panelWidth));
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" {size} font-family="Arial, Helvetica, sans-serif">
            <rect width="100%" height="100%" fill="white"/>
            <text x="12" y="24" font-size="17" font-weight="bold">{WebUtility.HtmlEncode(study.Title)}</text>
            <text x="12" y="43" font-size="12" fill="#55606e">{Subtitle(panels, points[0].Draws)}</text>
            {string.Concat(groups)}
            </svg>
            """;
    }

    /// <summary>One panel for a scatter study, and otherwise one for each measure.</summary>
    public static PlotModel[] Panels(Study study, StudyPoint[] points)
    {
        StudyPoint[] PointsOf(StudyAxis measure) => [.. points.Where(point => point.Measure == measure.Key)];

        if (study.Shape == StudyShape.Scatter)
        {
            return [ScatterPanel.Create(study, xs: PointsOf(study.Measures[1]), ys: PointsOf(study.Measures[0]))];
        }

        return [.. study.Measures.Select(measure => CurvePanel.Create(study, measure, PointsOf(measure)))];
    }

    private static string Subtitle(PlotModel[] panels, int draws)
    {
        var text = draws > 1 ? Invariant($"Means over {draws} draws, with 95% confidence intervals") : "One draw";
        var hasCutIntervals = panels
            .SelectMany(panel => panel.Series)
            .Any(series => series.Title == CurvePanel.CutTitle);
        return hasCutIntervals ? text + ". Those that reach zero are cut at the foot of the axis" : text;
    }

    private static string PanelGroup(PlotModel panel, int index, int width)
    {
        var document = panel.ToSvg(width, PanelHeight);

        // Every export numbers its clip paths from 1, and two in one document would clip each other.
        var svg = document[document.IndexOf("<svg", StringComparison.Ordinal)..]
            .Replace("id=\"clipPath", Invariant($"id=\"panel{index}clip"), StringComparison.Ordinal)
            .Replace("#clipPath", Invariant($"#panel{index}clip"), StringComparison.Ordinal);
        return Invariant($"<g transform=\"translate({index * width} {TitleHeight})\">{svg}</g>");
    }
}
