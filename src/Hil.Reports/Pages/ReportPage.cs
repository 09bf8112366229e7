using System.Net;
using System.Text;
using Hil.Bench.Procedures.Reports;

namespace Hil.Reports.Pages;

/// <summary>A self-contained HTML page. Every string it is given is text, never markup.</summary>
internal sealed class ReportPage(string title)
{
    private const string BodyStyle =
        "body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; "
        + "max-width: 1180px; margin: 2rem auto; padding: 0 1.5rem; }";

    private const string Style = $$"""
        {{BodyStyle}}
        h1 { font-size: 1.7rem; margin-bottom: .3rem; overflow-wrap: anywhere; }
        h2 { font-size: 1.2rem; margin-top: 2.2rem; border-bottom: 1px solid #d9dee5; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: .8rem 0; }
        th, td { padding: .25rem 1.2rem .25rem 0; text-align: left; border-bottom: 1px solid #e8ebef; }
        .figures { display: flex; flex-wrap: wrap; gap: 1rem 1.5rem; align-items: flex-start; }
        figure { margin: 0; display: table; } figure img { max-width: 100%; }
        figcaption { display: table-caption; caption-side: bottom; color: #55606e; font-size: .87rem; }
        .warning { background: #fff4dc; border-left: 4px solid #d99a00; padding: .4rem .8rem; }
        """;

    private readonly StringBuilder _body = new();

    public ReportPage Heading(string text) => Append($"<h2>{Encode(text)}</h2>");

    public ReportPage Paragraph(string text) => Append($"<p>{Encode(text)}</p>");

    public ReportPage Paragraphs(IEnumerable<string> texts)
    {
        foreach (var text in texts)
        {
            Paragraph(text);
        }

        return this;
    }

    public ReportPage Warnings(params IEnumerable<string> texts)
    {
        foreach (var text in texts)
        {
            Append($"<p class=\"warning\">{Encode(text)}</p>");
        }

        return this;
    }

    public ReportPage Table(ReportTable table) => Table(table.Headers, table.Rows);

    public ReportPage Table(IEnumerable<string> headers, IEnumerable<IEnumerable<string>> rows)
    {
        var body = string.Concat(rows.Select(row => Row("td", row)));
        return Append($"<table><thead>{Row("th", headers)}</thead><tbody>{body}</tbody></table>");
    }

    /// <summary>Figures side by side. Each is an image of its own, so that it can be saved for a talk.</summary>
    public ReportPage Figures(params IEnumerable<CaptionedSvg> figures) =>
        Append($"<div class=\"figures\">{string.Concat(figures.Select(Figure))}</div>");

    public string ToHtml() =>
        $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
            <title>{Encode(title)}</title><style>{Style}</style></head>
            <body><h1>{Encode(title)}</h1>
            {_body}</body></html>
            """;

    private static string Figure(CaptionedSvg figure)
    {
        var caption = Encode(figure.Caption);
        var source = "data:image/svg+xml;base64," + Convert.ToBase64String(Encoding.UTF8.GetBytes(figure.Svg));
        return $"<figure><img alt=\"{caption}\" src=\"{source}\"><figcaption>{caption}</figcaption></figure>";
    }

    private static string Row(string tag, IEnumerable<string> cells) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Encode(cell)}</{tag}>"))}</tr>";

    private static string Encode(string text) => WebUtility.HtmlEncode(text);

    private ReportPage Append(string html)
    {
        _body.AppendLine(html);
        return this;
    }
}
