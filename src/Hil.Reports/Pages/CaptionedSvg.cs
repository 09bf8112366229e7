namespace Hil.Reports.Pages;

/// <summary>A figure of a page: an SVG image and the text below it.</summary>
internal sealed record CaptionedSvg(string Svg, string Caption);
