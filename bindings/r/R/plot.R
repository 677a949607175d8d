plot.kindred <- function(x, which = c("sources", "coefficients", "tuning"), ...) {
  chkDots(...)
  available <- c(sources = nrow(x$sources) > 0, coefficients = TRUE, tuning = length(tuning_curve(x)$lambda) > 0)
  which <- match.arg(which, several.ok = TRUE)
  if (!any(available[which])) refuse("the fit has no ", paste(which, collapse = " or "), " to plot")
  which <- which[available[which]]
  if (length(which) > 1) {
    before <- graphics::par("mfrow", "cex", "mar")
    on.exit(graphics::par(before))
    graphics::par(mfrow = c(1, length(which)))
  }
  for (panel in which) switch(panel, sources = plot_sources, coefficients = plot_coefficients, tuning = plot_tuning)(x)
  invisible(x)
}

accent <- "#0072B2"
muted <- "grey45"

# Draws a row for each named value, the first at the top. Filled points are the chosen ones.
dot_plot <- function(values, filled, reference, main, xlab, lower = NULL, upper = NULL) {
  labels <- strtrim(names(values), 24)
  margins <- graphics::par("mai")
  margins[2] <- min(max(graphics::strwidth(labels, "inches")) + 0.25, graphics::par("fin")[1] / 2)
  before <- graphics::par("mar")
  on.exit(graphics::par(mar = before))
  graphics::par(mai = margins)

  at <- rev(seq_along(values))
  limits <- range(0, values, reference, lower, upper, finite = TRUE)
  plot(values, at, type = "n", xlim = limits, ylim = c(0.5, length(at) + 0.5), yaxt = "n", main = main, xlab = xlab,
       ylab = "")
  graphics::axis(2, at, labels, las = 1, tick = FALSE, line = -0.5)
  graphics::abline(v = reference[is.finite(reference)], lty = 2, col = muted)
  edges <- graphics::par("usr") # to which an unbounded interval runs
  if (!is.null(lower)) graphics::segments(pmax(lower, edges[1]), at, pmin(upper, edges[2]), at, col = accent)
  graphics::points(values, at, pch = ifelse(filled, 19, 1), col = ifelse(filled, accent, muted))
}

# Only the truncated-norm estimator selects by distance.
plot_sources <- function(fit) {
  by_distance <- fit$model$method == "tn"
  values <- stats::setNames(fit$sources[[if (by_distance) "distance" else "rows"]], fit$sources$name)
  values[!is.na(fit$sources[["left_out"]])] <- NA
  rising <- order(values)
  dot_plot(values[rising], fit$sources$selected[rising], if (by_distance) fit$tau, "Sources (filled if selected)",
           if (by_distance) "distance from the target" else "rows")
}

plot_coefficients <- function(fit, most = 15) {
  if (!is.null(shape_of(fit))) return(plot_matrix(fit))
  values <- utils::tail(as.matrix(coef(fit)), length(fit$model$features))
  labels <- if (ncol(values) == 1) rownames(values) else outer(rownames(values), colnames(values), paste, sep = ", ")
  scale <- fit$model[["std_dev"]] # which older model files lack
  xlab <- if (is.null(scale)) "in the data's units" else "for one standard deviation"
  scaled <- function(x) c(x) * (scale %||% 1)

  values <- stats::setNames(scaled(values), labels)
  largest <- utils::head(order(-abs(values)), min(most, max(1, sum(values != 0))))
  bounds <- lapply(fit$model[["intervals"]][c("lower", "upper")], function(bound) scaled(bound)[largest])
  dot_plot(values[largest], TRUE, 0, "Largest coefficients", xlab, bounds$lower, bounds$upper)
}

# A multinomial model's matrices stand side by side.
plot_matrix <- function(fit) {
  shape <- shape_of(fit)
  values <- matrix(coef(fit, matrix = TRUE), shape[1])
  limit <- max(abs(values), .Machine$double.xmin)
  graphics::image(
    0:ncol(values) + 0.5, 0:shape[1] + 0.5, t(values), zlim = c(-limit, limit), ylim = c(shape[1], 0) + 0.5,
    xaxt = "n", yaxt = "n", col = grDevices::hcl.colors(63, "Blue-Red 3"), main = "Coefficients", ylab = "row",
    xlab = sprintf("from %.2g (blue) to %.2g (red)", -limit, limit)
  )
  ticks <- function(size) unique(round(pretty(seq_len(size))))
  graphics::axis(2, ticks(shape[1]), las = 1)
  if (fit$family != "multinomial") return(graphics::axis(1, ticks(shape[2])))
  ends <- seq_along(classes_of(fit)) * shape[2] + 0.5
  graphics::axis(1, ends - shape[2] / 2, names(classes_of(fit)), tick = FALSE)
  graphics::abline(v = ends)
}

tuning_curve <- function(fit) {
  curve <- as_frame(lapply(fit$model[["validation"]]$curve, function(point) as.list(unlist(point))))
  curve[curve[["lambda"]] > 0, , drop = FALSE]
}

# Draws a line for each number of sources and value of lambda_q that was tried.
plot_tuning <- function(fit) {
  curve <- tuning_curve(fit)
  final <- fit$model$validation$final$mean
  plot(curve$lambda, curve$loss.mean, type = "n", log = "x", ylim = range(curve$loss.mean, final, finite = TRUE),
       main = "Tuning", xlab = expression(lambda), ylab = "held-out loss")
  for (line in split(curve, paste(curve$sources, curve$lambda_q))) {
    graphics::lines(line$lambda, line$loss.mean, type = "o", pch = 20, col = if (line$sources[1] > 0) accent else muted)
  }
  graphics::abline(h = final, lty = 2)
  shown <- c(any(curve$sources == 0), any(curve$sources > 0), TRUE)
  graphics::legend("topleft", c("target alone", "with sources", "final fit")[shown], bty = "n",
                   col = c(muted, accent, "black")[shown], lty = c(1, 1, 2)[shown])
}
